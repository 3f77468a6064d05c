// Command dist builds the release archives into dist/. "make dist" runs it from
// the root of the checkout, with the linker's flags as its argument.
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/version"
)

const product = "./cmd/offnet"

var platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64"}

func main() {
	log.SetFlags(0)
	if err := build(strings.Join(os.Args[1:], " ")); err != nil {
		log.Fatal("dist: ", err)
	}
}

func build(linkerFlags string) (err error) {
	stage, err := os.MkdirTemp("", "offnet-dist")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(stage)) }()
	if err := errors.Join(os.RemoveAll("dist"), os.Mkdir("dist", 0o777)); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, platform := range platforms {
		system, arch, _ := strings.Cut(platform, "/")
		name := fmt.Sprintf("offnet_%s_%s_%s", version.Release, system, arch)
		root := filepath.Join(stage, name)
		if err := fill(filepath.Join(root, name), system, arch, linkerFlags); err != nil {
			return err
		}
		pack, suffix := packTar, ".tar.gz"
		if system == "windows" {
			pack, suffix = packZip, ".zip"
		}
		archive, err := pack(os.DirFS(root))
		if err = errors.Join(err, os.WriteFile(filepath.Join("dist", name+suffix), archive, 0o666)); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name+suffix)
		log.Print("dist/", name, suffix)
	}
	return os.WriteFile("dist/SHA256SUMS", sums.Bytes(), 0o666)
}

// fill puts into dir what one archive holds.
func fill(dir, system, arch, linkerFlags string) error {
	target := []string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + arch}
	if _, err := goTool(target, "build", "-trimpath", "-ldflags", "-s -w "+linkerFlags, "-o", dir+string(filepath.Separator), product); err != nil {
		return err
	}
	write := func(name string) func([]byte, error) error {
		return func(content []byte, err error) error {
			return errors.Join(err, os.WriteFile(filepath.Join(dir, name), content, 0o666))
		}
	}
	err := errors.Join(
		os.Mkdir(filepath.Join(dir, "completions"), 0o777), os.Mkdir(filepath.Join(dir, "man"), 0o777),
		os.CopyFS(filepath.Join(dir, "docs"), os.DirFS("docs")), os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("examples")),
		write("README.md")(os.ReadFile("README.md")), write("THIRD-PARTY-LICENSES.txt")(licenses(target)),
	)
	for shell, file := range map[string]string{"bash": "offnet.bash", "zsh": "_offnet", "fish": "offnet.fish", "powershell": "offnet.ps1"} {
		err = errors.Join(err, write("completions/"+file)(goTool(nil, "run", "-tags", "manpages", product, "completion", shell)))
	}
	_, manErr := goTool(nil, "run", "-tags", "manpages", product, "manpages", filepath.Join(dir, "man"))
	return errors.Join(err, manErr)
}

// licenses gathers the notices of the modules that are linked in.
func licenses(target []string) ([]byte, error) {
	list, err := goTool(target, "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", product)
	if err != nil {
		return nil, err
	}
	goRoot, err := goTool(nil, "env", "GOROOT")
	modules := strings.Split(strings.TrimSpace(string(list))+"\nGo "+strings.TrimSpace(string(goRoot)), "\n")
	slices.Sort(modules)
	var all bytes.Buffer
	for _, module := range slices.Compact(modules) {
		name, dir, _ := strings.Cut(module, " ")
		for _, pattern := range []string{"LICEN[CS]E*", "License*", "COPYING*", "NOTICE*"} {
			files, _ := fs.Glob(os.DirFS(dir), pattern) // the patterns are valid
			for _, file := range files {
				if notice, readErr := os.ReadFile(filepath.Join(dir, file)); readErr == nil { // not a folder
					fmt.Fprintf(&all, "==== %s, %s ====\n\n%s\n", name, file, notice)
				}
			}
		}
	}
	return all.Bytes(), err
}

func goTool(env []string, args ...string) ([]byte, error) {
	cmd := exec.Command("go", args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w", cmd, err)
	}
	return out, err
}

func packTar(files fs.FS) ([]byte, error) {
	var b bytes.Buffer
	zipped := gzip.NewWriter(&b)
	w := tar.NewWriter(zipped)
	err := errors.Join(w.AddFS(files), w.Close(), zipped.Close())
	return b.Bytes(), err
}

func packZip(files fs.FS) ([]byte, error) {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	err := errors.Join(w.AddFS(files), w.Close())
	return b.Bytes(), err
}
