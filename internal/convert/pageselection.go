package convert

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// pageSelection is the options page-ranges and page-set. They count sides of paper, after number-up.
type pageSelection struct {
	ranges []pageRange
	set    string
}

type pageRange struct{ first, last int }

func parsePageSelection(ranges, set string) (pageSelection, error) {
	selection := pageSelection{set: strings.ToLower(set)}
	for item := range strings.SplitSeq(cmp.Or(ranges, "1-"), ",") {
		from, to, isRange := strings.Cut(item, "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.Atoi(cmp.Or(from, "1"))
		last, lastErr := strconv.Atoi(cmp.Or(to, strconv.Itoa(math.MaxInt)))
		if item == "" || firstErr != nil || lastErr != nil || first < 1 || last < first {
			return selection, fmt.Errorf("page-ranges=%s is not a list of pages such as 1-3,7", ranges)
		}
		selection.ranges = append(selection.ranges, pageRange{first, last})
	}
	return selection, nil
}

func (s pageSelection) has(page int) bool {
	if s.set == [...]string{"odd", "even"}[page%2] { // the set that it is not in
		return false
	}
	return slices.ContainsFunc(s.ranges, func(r pageRange) bool { return page >= r.first && page <= r.last })
}
