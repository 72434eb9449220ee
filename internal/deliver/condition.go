package deliver

// Reason is a standard keyword of IPP's printer-state-reasons.
type Reason string

// The reasons that Pinfeed sets and clears.
const (
	Connecting        Reason = "connecting-to-device"
	Offline           Reason = "offline-report"
	MediaEmpty        Reason = "media-empty"
	MediaLow          Reason = "media-low"
	MediaJam          Reason = "media-jam"
	MediaNeeded       Reason = "media-needed"
	CoverOpen         Reason = "cover-open"
	InputTrayMissing  Reason = "input-tray-missing"
	OutputAreaFull    Reason = "output-area-full"
	MarkerSupplyLow   Reason = "marker-supply-low"
	MarkerSupplyEmpty Reason = "marker-supply-empty"
	MarkerWasteFull   Reason = "marker-waste-full"
	TonerLow          Reason = "toner-low"
	TonerEmpty        Reason = "toner-empty"
	DeveloperEmpty    Reason = "developer-empty"
	Other             Reason = "other"
)

// Reasons lists every Reason.
func Reasons() []Reason {
	return []Reason{
		Connecting, Offline, MediaEmpty, MediaLow, MediaJam, MediaNeeded, CoverOpen, InputTrayMissing, OutputAreaFull,
		MarkerSupplyLow, MarkerSupplyEmpty, MarkerWasteFull, TonerLow, TonerEmpty, DeveloperEmpty, Other,
	}
}

// Condition is a state of the printer, with a sentence that an operator can act on.
type Condition struct {
	Reason   Reason `json:"reason"`
	Sentence string `json:"sentence"`
}
