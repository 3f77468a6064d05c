// Package feature names what a device may lack, as device.unsupported does.
package feature

// A Name is an optional part of a device.
type Name string

// The features.
const (
	Alerts              Name = "alerts"
	Broadcast           Name = "broadcast"
	Discovery           Name = "discovery"
	Emergency           Name = "emergency"
	GNSS                Name = "gnss"
	ImminentPeril       Name = "imminent-peril"
	ManualCommencement  Name = "manual-commencement"
	OnNetwork           Name = "on-network"
	PrivateCalls        Name = "private-calls"
	Protection          Name = "protection"
	Queueing            Name = "queueing"
	UserAcknowledgement Name = "user-acknowledgement"
	Video               Name = "video"
)

// All lists the features, in the order in which they are shown.
var All = []Name{
	Alerts, Broadcast, Discovery, Emergency, GNSS, ImminentPeril, ManualCommencement,
	OnNetwork, PrivateCalls, Protection, Queueing, UserAcknowledgement, Video,
}
