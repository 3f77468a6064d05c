package field

// A Wire says how a field lies in one type of message, for decoders that are
// generated for other programs.
type Wire struct {
	*Desc
	Format  string   // V, LV-E, T or TLV-E as in TS 24.007, or "rest"
	IEIs    []byte   // every spelling, of an optional element
	Fitting []uint64 // the codes that fit the message; nil for all
}
