package ipdssim

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// The figures are those of the model for 60 lines of 80 characters, on a form that they fill.
func TestHeadTimeFollowsTheModel(t *testing.T) {
	const tenInchForm = "D68F 00 1700 00 3840 2FD0 3840"
	text := []string{"D62D 00" + strings.Repeat(strings.Repeat("87", 80)+"2BD3 02D8", 60)}
	frame := "D62D 00 2BD3 04D30000 04C72CF6 07E6 3840 000A 00"
	var solid []string
	for band := range 10 {
		solid = append(solid, wic(1152, 144, 0, 1440*band), "D64D 00"+strings.Repeat("FF", 144*144), end)
	}
	for _, c := range []struct {
		model   string
		quality byte
		content []string
		want    float64
	}{
		{s828, 0x2B, text, 8.4}, {s828, 0x56, text, 14.4}, {s828, 0xAB, text, 28.8}, {s828, 0x2B, solid, 52.1},
		{linePrint, 0x01, text, 8.4}, {linePrint, 0x56, text, 12}, {linePrint, 0xAB, text, 23.4}, {linePrint, 0x56, solid, 57.6},
		{s828, 0x2B, append(text[:1:1], frame), 8.4}, {s828, 0x2B, []string{frame}, 3.2}, {s828, 0x2B, nil, 0.7},
		{laserModel, 0x56, nil, 0},
	} {
		setUp := []string{tenInchForm, fmt.Sprintf("D633 00 F800 %02X", c.quality), beginPage}
		p := printed(t, Config{Model: c.model}, slices.Concat(setUp, c.content, []string{endPage})...)
		if got := p.Stats().HeadTime.Seconds(); math.Abs(got-c.want) > 0.05 || len(p.Violations()) > 0 {
			t.Errorf("%s at quality %02X with %d commands: %.2f s, want %.1f; violations %q", c.model, c.quality, len(c.content), got, c.want, p.Violations())
		}
	}
}
