package profile

import (
	"fmt"
	"hash/fnv"
	"math"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/pc5/discovery"
)

const (
	maxLayer2ID   = 1<<24 - 1
	maxUserInfoID = 1<<48 - 1

	// NoID is the value of a setting of discovery that names no ID.
	NoID       = math.MaxUint64
	wholeGroup = NoID - 1
)

func discoveryID(most uint64, digits int) setting.Type[uint64] {
	return setting.Type[uint64]{
		Parse: func(s string) (uint64, error) {
			n, err := text.ParseUint(s)
			if err != nil || n > most {
				return 0, fmt.Errorf("%q is not a whole number from 0 to 0x%X", s, most)
			}
			return n, nil
		},
		Format: func(n uint64) string { return fmt.Sprintf("0x%0*X", digits, n) },
	}
}

var userInfoID = discoveryID(maxUserInfoID, 12)

// The layer-2 IDs of the groups.
var (
	Layer2GroupID  = setting.Define("group.layer2-id", "0x123456", setting.Hex(maxLayer2ID), "ProSe layer-2 group ID, to which an SDR's frames go")
	OtherLayer2IDs = setting.Define("sdr.group-ids", "", setting.Table(setting.Hex(maxLayer2ID)), "layer-2 IDs of the groups of ue.other-groups, as URI=ID,...; the others have group.layer2-id")
)

// Group member discovery.
var (
	DiscoveryGroupID = setting.Define("discovery.group-id", "none", setting.Or(discoveryID(maxLayer2ID, 6), "none", NoID), "Discovery Group ID; giving one turns group member discovery on")

	ownUserInfoID = setting.Define("discovery.user-info-id", "auto", setting.Or(userInfoID, "auto", NoID), "this party's User Info ID; auto is made from its MCPTT user ID")
	solicit       = setting.Define("discovery.solicit", "none", setting.Or(setting.Or(userInfoID, "group", wholeGroup), "none", NoID), "whom the UE solicits each second: a User Info ID, or group for group.layer2-id")

	DeviceUserInfoID = setting.Define("discovery.device-info-id", "auto", setting.Or(userInfoID, "auto", NoID), "the User Info ID by which a run knows the device; auto is the first that it hears in the group")
)

// Discovery returns the roles of a UE of a user, and whether discovery is on.
func Discovery(s *setting.Set, userID string) (discovery.Roles, bool) {
	group := DiscoveryGroupID.Get(s)
	r := discovery.Roles{
		GroupID: uint32(group), UserInfoID: ownUserInfoID.Get(s),
		Announce: true, Monitor: true, Respond: true, TargetGroups: []uint32{Layer2GroupID.Get(s)},
	}
	if r.UserInfoID == NoID {
		h := fnv.New64a()
		h.Write([]byte(userID))
		r.UserInfoID = h.Sum64() & maxUserInfoID
	}
	for _, other := range OtherLayer2IDs.Get(s) {
		r.TargetGroups = append(r.TargetGroups, other.Value)
	}
	if target := solicit.Get(s); target == wholeGroup {
		r.Solicit = &discovery.Target{ID: uint64(r.TargetGroups[0]), IsGroup: true}
	} else if target != NoID {
		r.Solicit = &discovery.Target{ID: target}
	}
	return r, group != NoID
}
