package configfile

import (
	"fmt"
	"path/filepath"
	"strings"

	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/kms"
)

var keyDocuments = setting.Define("kms.documents", "", setting.Type[[]string]{
	Parse: func(s string) ([]string, error) {
		return strings.FieldsFunc(s, func(r rune) bool { return r == ',' }), nil
	},
	Format: func(paths []string) string { return strings.Join(paths, ",") },
}, "KMS and GKTP documents, as FILE,...; in a settings file, from that file's folder")

// loadKeys reads the key documents among the files, and those that the settings name.
func loadKeys(s *setting.Set, files []file) (warnings []string, err error) {
	var documents []file
	folder := ""
	named, _ := s.Get(keyDocuments.Name())
	for _, f := range files {
		if f.keys != "" {
			documents = append(documents, f)
		} else if strings.HasPrefix(named.Origin, f.path+":") {
			folder = filepath.Dir(f.path)
		}
	}
	for _, path := range keyDocuments.Get(s) {
		if !filepath.IsAbs(path) {
			path = filepath.Join(folder, path)
		}
		source, err := text.ReadFile(path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", keyDocuments.Name(), err)
		}
		documents = append(documents, file{path: path, keys: source})
	}
	if documents == nil {
		return nil, nil
	}
	store := &kms.Store{}
	for _, d := range documents {
		if err := store.Add(d.path, d.keys); err != nil {
			return nil, err
		}
	}
	keys, err := secure.UseDocuments(s, store)
	if err != nil && keys == nil {
		return nil, err // or the calls would be judged as clear ones
	} else if err != nil {
		warnings = append(warnings, text.Printable(err.Error()))
	}
	for _, k := range keys {
		for _, remark := range k.Remarks {
			warnings = append(warnings, text.Printable(fmt.Sprintf("%v: %s", k.Key, remark)))
		}
	}
	return warnings, nil
}

// protection reads the two switches of a group document, and warns if they ask for a key that is not given.
func (r *reader) protection(g *element) {
	for _, m := range []mapping{{"protect-media", "group.protect-media"}, {"protect-floor-control-signalling", "group.protect-floor"}} {
		r.values(g, m)
		r.setDefault(g, m.key, "true")
		at, why := g, "is left out, which means true"
		if found := g.all(m.path); found != nil {
			at, why = found[0], "is true"
		}
		keys, _ := secure.Load(r.final) // its error comes at the end
		if e, _ := r.final.Get(m.key); e.Value == "true" && keys.Groups == nil {
			r.warn(at, "<%s> %s, but no group key is given, so the calls are clear; give group.gmk or the key documents", m.path, why)
		}
	}
}
