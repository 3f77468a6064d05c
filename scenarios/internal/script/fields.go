package script

import (
	"cmp"
	"errors"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/yamlfile"
)

// A FieldExpr is what a step says of one field.
type FieldExpr struct {
	Field *field.Desc
	node  *yamlfile.Node
}

func (f FieldExpr) wrap(err error) error {
	if err == nil {
		return nil
	}
	return f.node.Errorf("%s: %w", f.Field.Name, err)
}

// Values returns what to send; nothing for "absent".
func (f FieldExpr) Values(env *Env) ([]field.Value, error) {
	values, err := f.values(f.node, env)
	return values, f.wrap(err)
}

func (f FieldExpr) values(n *yamlfile.Node, env *Env) ([]field.Value, error) {
	if n.Kind == yamlfile.List && !f.Field.Many {
		return nil, errors.New("one value is needed, not a list")
	}
	values := []field.Value{}
	for _, item := range n.Each() {
		literal, err := f.literal(item, env)
		if err != nil {
			return nil, err
		}
		if text.Fold(literal) == field.Absent.Text {
			continue
		}
		v, err := f.Field.Parse(literal)
		if err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	return values, nil
}

func (f FieldExpr) literal(n *yamlfile.Node, env *Env) (string, error) {
	if n.Kind != yamlfile.Scalar || n.Text == "" {
		return "", errors.New("a value is needed")
	}
	literal, err := Expr(n.Text).Eval(env)
	if on, notBool := text.ParseBool(literal); err == nil && notBool == nil && f.Field.Kind == field.Flag {
		if on {
			return field.Present.Text, nil
		}
		return field.Absent.Text, nil
	}
	return literal, err
}

// Pattern returns what to await.
func (f FieldExpr) Pattern(env *Env) (field.Pattern, error) {
	p, err := f.pattern(f.node, env)
	return p, f.wrap(err)
}

func (f FieldExpr) pattern(n *yamlfile.Node, env *Env) (field.Pattern, error) {
	switch {
	case n.Kind == yamlfile.Map:
		return f.compound(n, env)
	case n.Kind == yamlfile.List && !f.Field.Many:
		var choices []field.Pattern
		for _, item := range n.Items {
			p, err := f.pattern(item, env)
			if err != nil {
				return p, err
			}
			choices = append(choices, p)
		}
		if choices == nil {
			return field.Pattern{}, errors.New("the list of values is empty")
		}
		return field.OneOf(choices...), nil
	}
	for _, p := range []field.Pattern{field.Any, field.Present} {
		if text.Fold(n.Text) == p.Text {
			return p, nil
		}
	}
	if p, ok := f.Field.ParseMasked(n.Text); ok {
		return p, nil
	}
	values, err := f.values(n, env)
	return f.Field.Equal(values), err
}

// compound reads {not: VALUE} and {min: N, max: N}.
func (f FieldExpr) compound(n *yamlfile.Node, env *Env) (field.Pattern, error) {
	bounds := [2]uint64{0, f.Field.Max()}
	for _, pair := range n.Pairs {
		key, err := text.Choose("key", pair.Key.Text, []string{"not", "min", "max"})
		if err != nil {
			return field.Pattern{}, err
		}
		if key == "not" && len(n.Pairs) == 1 {
			p, err := f.pattern(pair.Value, env)
			return field.Not(p), err
		}
		values, err := f.values(pair.Value, env)
		if err != nil || key == "not" || f.Field.IsText() || len(values) != 1 {
			return field.Pattern{}, cmp.Or(err, errors.New(`"not" stands alone, and "min" and "max" each take a number`))
		}
		if key == "min" {
			bounds[0] = values[0].Num
		} else {
			bounds[1] = values[0].Num
		}
	}
	if len(n.Pairs) == 0 {
		return field.Pattern{}, errors.New("a value is needed")
	}
	return f.Field.Between(bounds[0], bounds[1]), nil
}

// Given returns the values that a step gives to the fields of a message to send.
func (m *Message) Given(env *Env) (field.Values, error) {
	given := field.Values{}
	for _, f := range m.With {
		values, err := f.Values(env)
		if err != nil {
			return nil, err
		}
		given[f.Field.Name] = values
	}
	return given, nil
}

// Keep remembers the fields that the step names.
func (m *Message) Keep(env *Env, values field.Values) {
	for _, memo := range m.Remember {
		env.Remembered[memo.Name] = field.Absent.Text
		if v := values[memo.Field.Name]; len(v) > 0 {
			env.Remembered[memo.Name] = memo.Field.Literal(v[0])
		}
	}
}
