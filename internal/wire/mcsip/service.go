package mcsip

// A Service is one of the mission critical services. Its value is the word
// from which the names of its tags, bodies and elements are made.
type Service string

// The services.
const (
	MCPTT   Service = "mcptt"
	MCVideo Service = "mcvideo"
)

var services = []Service{MCPTT, MCVideo}

// Tag returns the media feature tag, without its plus sign.
func (s Service) Tag() string { return "g.3gpp." + string(s) }

// ICSI returns the IMS communication service identifier.
func (s Service) ICSI() string { return "urn:urn-7:3gpp-service.ims.icsi." + string(s) }

// Tags returns both feature tags, as Content holds them.
func (s Service) Tags() []string { return []string{s.Tag(), s.ICSI()} }

// Control returns the format of the control stream in SDP.
func (s Service) Control() string {
	if s == MCVideo {
		return "MCVideo"
	}
	return "MCPTT"
}

// Title returns the i= line of the service's audio or video stream in SDP.
func (s Service) Title(kind string) string {
	if s == MCVideo {
		return kind + " component of MCVideo"
	}
	return "speech"
}

// AudioSSRCOption returns the SDP parameter that names the SSRC of the speech
// that follows an implicit request.
func (s Service) AudioSSRCOption() string {
	if s == MCVideo {
		return "mc_audio_ssrc"
	}
	return "mc_ssrc"
}

// SSRCOption returns the SDP parameter that names the SSRC of control messages.
func (s Service) SSRCOption() string {
	if s == MCVideo {
		return "mc_transmission_ssrc"
	}
	return "mc_floor_ssrc"
}

func (s Service) infoType() string { return "application/vnd.3gpp." + string(s) + "-info+xml" }

func (s Service) namespace() string { return "urn:3gpp:ns:" + string(s) + "Info:1.0" }
