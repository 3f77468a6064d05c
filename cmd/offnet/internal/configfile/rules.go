package configfile

import (
	"slices"
	"strconv"
	"strings"

	"example.com/mcptt/internal/bench/profile"
)

// rulesOfUser returns the rules of a group or a user profile whose conditions
// all hold for ue.id (RFC 4745).
func (r *reader) rulesOfUser(parent *element) []*element {
	user := profile.UEID.Get(r.final)
	member := slices.ContainsFunc(parent.all("list/entry"), func(e *element) bool { return sameUser(e.attribute("uri"), user) })
	named := slices.ContainsFunc(parent.all("ruleset/rule/conditions/identity"), func(e *element) bool { return identifies(e, user) })
	fails := func(condition *element) bool {
		switch {
		case condition.is("identity"):
			return !identifies(condition, user)
		case condition.is("is-list-member"):
			return !member
		case condition.is("other-identity"):
			return named
		}
		r.warn(condition, "the condition <%.40s> is not known, so its rule holds for nobody", condition.name)
		return true
	}
	rules := parent.all("ruleset/rule")
	holding := slices.DeleteFunc(slices.Clone(rules), func(rule *element) bool {
		return slices.ContainsFunc(rule.all("conditions"), func(e *element) bool {
			return slices.ContainsFunc(slices.Concat(e.children, e.vendors), fails)
		})
	})
	if len(rules) > 0 && len(holding) == 0 {
		r.warn(rules[0], "no rule holds for %s, which is %s", user, profile.UEID.Name())
	}
	return holding
}

// permission stores an action of the rules, and reports whether any has it.
// One rule that grants it is enough.
func (r *reader) permission(rules []*element, m mapping) (given bool) {
	var decisive *element
	granted := false
	for _, rule := range rules {
		for _, e := range rule.all("actions/" + m.path) {
			if grants := r.isTrue(e); decisive == nil || grants && !granted {
				decisive, granted = e, grants
			}
		}
	}
	if decisive != nil {
		r.set(decisive, m.key, strconv.FormatBool(granted))
	}
	return decisive != nil
}

// identifies reports whether an <identity> takes in the user.
func identifies(identity *element, user string) bool {
	_, domain := splitURI(user)
	byID := func(e *element) bool { return sameUser(e.attribute("id"), user) }
	byDomain := func(e *element) bool { return domain != "" && strings.EqualFold(e.attribute("domain"), domain) }
	return slices.ContainsFunc(identity.all("one"), byID) || slices.ContainsFunc(identity.all("many"), func(many *element) bool {
		excepted := slices.ContainsFunc(many.all("except"), func(e *element) bool { return byID(e) || byDomain(e) })
		return !excepted && (many.attribute("domain") == "" || byDomain(many))
	})
}

// sameUser compares two URIs, in which letter case matters to the user part alone.
func sameUser(a, b string) bool {
	nameA, _ := splitURI(a)
	nameB, _ := splitURI(b)
	return nameA == nameB && strings.EqualFold(a, b)
}

func splitURI(uri string) (name, domain string) {
	_, rest, _ := strings.Cut(uri, ":")
	name, domain, _ = strings.Cut(rest, "@")
	if end := strings.IndexAny(domain, ":;?"); end >= 0 {
		domain = domain[:end]
	}
	return name, domain
}
