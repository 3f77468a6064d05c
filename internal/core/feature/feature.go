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

// OfWords gives the features of the call types, the commencement modes, and the settings that a case
// needs to be true. Messages, user actions and actions of the SS name their own.
var OfWords = map[string][]Name{
	"emergency":         {Emergency},
	"imminent-peril":    {ImminentPeril},
	"broadcast":         {Broadcast},
	"private":           {PrivateCalls},
	"emergency-private": {PrivateCalls, Emergency},
	"manual":            {ManualCommencement},

	"client.alert":                      {Alerts},
	"group.allow-alert":                 {Alerts},
	"group.allow-emergency":             {Emergency},
	"group.allow-imminent-peril":        {ImminentPeril},
	"group.protect-floor":               {Protection},
	"group.protect-media":               {Protection},
	"group.queueing":                    {Queueing},
	"ue.acknowledge":                    {UserAcknowledgement},
	"ue.allow-alert":                    {Alerts},
	"ue.allow-cancel-alert":             {Alerts},
	"ue.allow-cancel-emergency":         {Emergency},
	"ue.allow-cancel-imminent-peril":    {ImminentPeril},
	"ue.allow-cancel-private-emergency": {PrivateCalls, Emergency},
	"ue.allow-emergency":                {Emergency},
	"ue.allow-emergency-change":         {Emergency},
	"ue.allow-imminent-peril":           {ImminentPeril},
	"ue.allow-imminent-peril-change":    {ImminentPeril},
	"ue.allow-manual-commencement":      {ManualCommencement},
	"ue.allow-private-call":             {PrivateCalls},
	"ue.allow-private-emergency":        {PrivateCalls, Emergency},
	"ue.protect-private-floor":          {PrivateCalls, Protection},
	"ue.protect-private-media":          {PrivateCalls, Protection},
}
