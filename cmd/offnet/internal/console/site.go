package console

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"crypto/subtle"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"path"
	"strings"
	"time"

	"example.com/mcptt/cmd/offnet/internal/report/page"
)

//go:embed assets
var assets embed.FS

// policy lets the page load its own files and open its own WebSocket, and nothing else.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; " + noFraming

const noFraming = "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// contentTypes holds the kinds of file that are served. The host's own table may have them wrong.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8", ".css": "text/css; charset=utf-8", ".js": "text/javascript; charset=utf-8",
}

// A site is the console's HTTP side. Every path begins with the token, so that relative links carry it.
type site struct {
	console      *console
	token        string
	files        map[string][]byte
	reportPolicy string
}

// listen refuses any address but loopback: the token and the speech travel in clear.
func listen(address string) (net.Listener, error) {
	host, port, err := net.SplitHostPort(address)
	if address == "" {
		port = "0"
	} else if err != nil {
		return nil, fmt.Errorf("--listen %s is not HOST:PORT, such as 127.0.0.1:8080", address)
	}
	if host == "" || strings.EqualFold(host, "localhost") {
		host = "127.0.0.1"
	} else if !isLoopback(host) {
		return nil, fmt.Errorf("--listen %s is not on loopback; to reach the console from another host, forward its port with ssh -L", address)
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(host, port))
	if err != nil {
		return nil, fmt.Errorf("--listen: %w", err)
	}
	return listener, nil
}

func isLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

func newSite(c *console) (*site, error) {
	parts, err := page.Shared()
	if err != nil {
		return nil, err
	}
	s := &site{console: c, token: rand.Text(), reportPolicy: parts.Policy + "; " + noFraming}
	s.files = map[string][]byte{"style.css": []byte(parts.Style), "ladder.js": []byte(parts.Script)}
	names, _ := fs.Glob(assets, "assets/*") // the pattern is valid
	for _, name := range names {
		if s.files[path.Base(name)], err = assets.ReadFile(name); err != nil {
			return nil, err
		}
	}
	var index bytes.Buffer
	err = template.Must(template.New("").Parse(string(s.files["index.html"]))).Execute(&index, parts)
	s.files["index.html"] = index.Bytes()
	return s, err
}

func (s *site) link(address net.Addr) string { return fmt.Sprintf("http://%s/%s/", address, s.token) }

func (s *site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	for name, value := range map[string]string{
		"Content-Security-Policy": policy, "X-Content-Type-Options": "nosniff", "Referrer-Policy": "no-referrer",
		"Cache-Control": "no-store", "Cross-Origin-Resource-Policy": "same-origin", "Cross-Origin-Opener-Policy": "same-origin",
	} {
		w.Header().Set(name, value)
	}
	token, name, inside := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	result, isResult := strings.CutPrefix(name, "results/")
	switch origins := r.Header.Values("Origin"); {
	case !isLoopback((&url.URL{Host: r.Host}).Hostname()): // any port will do, as a tunnel may have another
		http.Error(w, "The console answers only to a loopback address or to localhost.", http.StatusForbidden)
	case len(origins) > 1 || len(origins) == 1 && origins[0] != "http://"+r.Host:
		http.Error(w, "The console takes no request from another site.", http.StatusForbidden)
	case subtle.ConstantTimeCompare([]byte(token), []byte(s.token)) != 1:
		http.Error(w, "Open the whole link that offnet console has printed. Each start has a new one.", http.StatusForbidden)
	case r.Method != http.MethodGet && r.Method != http.MethodHead:
		w.Header().Set("Allow", "GET, HEAD")
		http.Error(w, "The console takes commands on its WebSocket alone.", http.StatusMethodNotAllowed)
	case !inside:
		http.Redirect(w, r, r.URL.Path+"/", http.StatusFound)
	case name == "socket":
		s.console.serveTab(w, r)
	case isResult:
		s.serveReport(w, r, result)
	default:
		s.serveAsset(w, r, cmp.Or(name, "index.html"))
	}
}

func (s *site) serveAsset(w http.ResponseWriter, r *http.Request, name string) {
	if s.files[name] == nil {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", contentTypes[path.Ext(name)])
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(s.files[name]))
}

// serveReport serves the pages of the results folder, and follows no link out of it.
func (s *site) serveReport(w http.ResponseWriter, r *http.Request, name string) {
	dir := s.console.results()
	// Opening a pipe would hang.
	if info, err := fs.Stat(os.DirFS(dir), name); err != nil || !info.Mode().IsRegular() || path.Ext(name) != ".html" {
		http.NotFound(w, r)
		return
	}
	file, err := os.OpenInRoot(dir, name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	defer file.Close() //nolint:errcheck // it was only read
	w.Header().Set("Content-Security-Policy", s.reportPolicy)
	w.Header().Set("Content-Type", contentTypes[".html"])
	http.ServeContent(w, r, "", time.Time{}, file)
}
