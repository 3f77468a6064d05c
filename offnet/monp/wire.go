package monp

import "example.com/mcptt/internal/core/field"

var formatNames = [...]string{formatV: "V", formatLVE: "LV-E", formatT: "T", formatTLVE: "TLV-E", formatRest: "rest"}

// Wire describes the elements of a message type in their order, or returns nil
// for a reserved type.
func Wire(t Type) (all []field.Wire) {
	l := t.layout()
	if l == nil {
		return nil
	}
	for _, e := range l.elements {
		w := field.Wire{Desc: &e.Desc, Format: formatNames[e.framing]}
		for _, iei := range []byte{e.iei, e.decimal} {
			if iei != 0 {
				w.IEIs = append(w.IEIs, iei)
			}
		}
		if e == callType {
			for _, fitting := range l.callTypes {
				w.Fitting = append(w.Fitting, uint64(fitting))
			}
		}
		all = append(all, w)
	}
	return all
}
