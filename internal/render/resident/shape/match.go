package shape

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// Kin is the stored families that some type is most like: one, or a few that are much alike.
type Kin struct {
	families uint32 // a bit for each
	same     bool
}

// IsSame reports whether the type is one of the families, and not merely like them.
func (k Kin) IsSame() bool { return k.same }

// AppendKey appends bytes that no other Kin gives.
func (k Kin) AppendKey(dst []byte) []byte {
	return strconv.AppendBool(binary.BigEndian.AppendUint32(dst, k.families), k.same)
}

// Faces returns the faces of some kin: each family's regular, followed by its bold.
func (s *Set) Faces(kin Kin) (faces []Face) {
	for rest := kin.families; rest != 0; rest &= rest - 1 {
		faces = append(faces, s.faces[2*bits.TrailingZeros32(rest):][:2]...)
	}
	return faces
}

// Distances that a glyph may lie from its character, for each cell of its outline.
// The very typeface lies within about 0.2, and one time in a hundred beyond 0.8.
const (
	nearInSame = 0.45
	nearInKin  = 1.1
	nearInAny  = 1.6
	pixelNoise = 20 // allowed besides, for the sake of small marks

	far distance = 600 // two shapes have nothing in common
)

// Claim is what a shape is said to be.
type Claim struct {
	Rune     rune   // a known character
	RuledOut string // those that other evidence says it is not
}

// candidate is a shape with the character that it is said to be.
type candidate struct {
	Shape
	edges outline
	Claim
}

// distanceIn returns how near the candidate comes to its character in any of some faces.
func (c *candidate) distanceIn(faces []Face) distance {
	index, least := indexes()[c.Rune], far
	for _, face := range faces {
		least = min(least, face.samples[index].to(&c.Shape, &c.edges, least))
	}
	return least
}

// rivalled reports whether another character of some faces is as near as the claimed one, which
// lies at a distance. Where either is a digit, the claimed one must win by a margin.
func (c *candidate) rivalled(faces []Face, claimed, margin distance) bool {
	for i, rival := range characters {
		limit := claimed
		switch {
		case Plain(rival) == Plain(c.Rune) || strings.ContainsRune(c.RuledOut, rival):
			continue
		case rival == '─' && c.Rune == '-' || rival == '═' && c.Rune == '=': // which fill their cells in some faces
			continue
		case isDigit(rival) || isDigit(c.Rune):
			limit += margin
		case rival == 'I' && c.Rune == 'l' || rival == 'l' && c.Rune == 'I': // the same bar in many faces
			limit = claimed/2 - pixelNoise
		}
		for _, face := range faces {
			limit := limit
			if c.toldByWidth(face, i) {
				limit = claimed / 3
			}
			if face.samples[i].to(&c.Shape, &c.edges, limit) <= limit {
				return true
			}
		}
	}
	return false
}

// isUnmarked reports whether the candidate is a face's own glyph with nothing added or
// taken away. A digit with a stroke through it is still nearer to that digit than to any other.
func (c *candidate) isUnmarked(face Face) bool {
	stored := &face.samples[indexes()[c.Rune]]
	// Pixels may make a pinhole where two strokes meet, so only a broken loop counts.
	return c.inkBeyond(&stored.Shape)+stored.inkBeyond(&c.Shape) <= 1 && c.Euler <= stored.Euler
}

// toldByWidth reports whether the claim and a rival are 0 and O, which may differ in width alone, and that bears out the claim.
func (c *candidate) toldByWidth(face Face, rival int) bool {
	if pair := [2]rune{c.Rune, characters[rival]}; pair != [2]rune{'0', 'O'} && pair != [2]rune{'O', '0'} {
		return false
	}
	claimed, other := &face.samples[indexes()[c.Rune]], &face.samples[rival]
	return claimed.Euler == other.Euler && (2*int(c.Width)-int(claimed.Width)-int(other.Width))*(int(claimed.Width)-int(other.Width)) > 0
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

// Resembles reports whether a shape is at all like a known character of any face.
func (s *Set) Resembles(shape Shape, claim rune) bool {
	const unlike = 200
	c := candidate{shape, shape.outline(), Claim{Rune: claim}}
	return c.distanceIn(s.faces) < unlike
}

// Poll finds the Kin of some type.
type Poll struct {
	set           *Set
	behind        []distance // how far each family has fallen behind the nearest, glyph after glyph
	glyphs, twins distance   // all, and those that are just like a stored one
}

// Poll starts a poll.
func (s *Set) Poll() *Poll { return &Poll{set: s, behind: make([]distance, len(s.faces)/2)} }

// Add counts a shape that is said to be a known character. The claim may be false, so no shape has much say.
func (p *Poll) Add(shape Shape, claim rune) {
	const mostSay = 80
	c := candidate{shape, shape.outline(), Claim{Rune: claim}}
	distances := make([]distance, len(p.behind))
	for family := range distances {
		distances[family] = c.distanceIn(p.set.faces[2*family:][:2])
	}
	if p.glyphs++; slices.Min(distances) <= pixelNoise+distance(c.edges.length()*nearInSame) {
		p.twins++
	}
	for family, d := range distances {
		p.behind[family] += min(d-slices.Min(distances), mostSay)
	}
}

// Kin returns the families that came nearest.
func (p *Poll) Kin() (kin Kin) {
	const alike = 8 // for each glyph
	kin.same = 2*p.twins > p.glyphs
	for family, behind := range p.behind {
		if behind <= slices.Min(p.behind)+alike*p.glyphs {
			kin.families |= 1 << family
		}
	}
	return kin
}

// Shows reports whether a shape is what it is said to be, and its distance for each cell of its
// outline. The kin of its type settles what differs between typefaces: one's zero is another's capital O.
func (s *Set) Shows(shape Shape, claim Claim, kin Kin) (misfit float64, ok bool) {
	if strings.ContainsRune(claim.RuledOut, claim.Rune) {
		return 0, false
	}
	c := candidate{shape, shape.outline(), claim}
	length := c.edges.length()
	if kin.same && isDigit(c.Rune) && !slices.ContainsFunc(s.Faces(kin), c.isUnmarked) {
		return 0, false
	}
	own, near := s.Faces(kin), pixelNoise+distance(length*nearInKin)
	d := c.distanceIn(own)
	if d <= near {
		return float64(d-pixelNoise) / length, !c.rivalled(own, d, d/8)
	}
	d = c.distanceIn(s.faces)
	misfit = float64(d-pixelNoise) / length
	return misfit, misfit <= nearInAny && !c.rivalled(own, near, 0) && !c.rivalled(s.faces, d, d/4)
}

// Boldness places a known character's strokes on a scale from 0, its kin's regular weight, to 1, their bold.
func (s *Set) Boldness(shape Shape, claim rune, kin Kin) float64 {
	faces, index := s.Faces(kin), indexes()[claim]
	var above, span float64
	for i := 0; i < len(faces); i += 2 {
		regular, bold := float64(faces[i].samples[index].Weight), float64(faces[i+1].samples[index].Weight)
		above += float64(shape.Weight) - regular
		span += max(bold-regular, regular/4, 1)
	}
	return above / span
}
