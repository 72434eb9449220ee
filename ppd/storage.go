package ppd

import (
	"fmt"
	"strconv"
)

// OptionStorage is the installable option that says how much of a page an IPDS
// impact printer can hold. Its choices are StorageStandard and sizes such as "28K".
const (
	OptionStorage   = "PageStorage"
	StorageStandard = "Standard"
)

// storageSteps are the sizes on offer, in KiB.
var storageSteps = []int{8, 12, 16, 20, 24, 28, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024, 2048}

func storageName(kibibytes int) string { return strconv.Itoa(kibibytes) + "K" }

// storageOption is for models that have a Storage.
func (m Model) storageOption() Option {
	option := pick(OptionStorage, "Storage for pages", StorageStandard, fmt.Sprintf("Standard (%d KiB)", m.Storage>>10))
	for _, step := range storageSteps {
		option.add(storageName(step), fmt.Sprintf("%d KiB", step), "")
	}
	return option
}

// StorageChoice returns the largest choice of OptionStorage that a printer with
// so many bytes can hold, or the smallest if it can hold none.
func (m Model) StorageChoice(bytes int64) string {
	best := storageSteps[0]
	for _, step := range storageSteps {
		if int64(step)<<10 <= bytes {
			best = step
		}
	}
	if int64(m.Storage) <= bytes && m.Storage >= best<<10 {
		return StorageStandard
	}
	return storageName(best)
}

// StorageUnder returns the bytes free for a page's data under a choice of
// OptionStorage. Any other choice gives the model's Storage.
func (m Model) StorageUnder(choice string) int {
	for _, step := range storageSteps {
		if m.Storage > 0 && sameName(choice, storageName(step)) {
			return step << 10
		}
	}
	return m.Storage
}
