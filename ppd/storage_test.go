package ppd

import "testing"

func TestStorageChoiceNeverExceedsWhatThePrinterReports(t *testing.T) {
	model := compuprint4247()
	for reported, want := range map[int64]int{28_672: 28_672, 28_671: 24_576, 446_464: 446_464, 500_000: 446_464, 440_000: 393_216, 1 << 30: 2 << 20} {
		if choice := model.StorageChoice(reported); model.StorageUnder(choice) != want {
			t.Errorf("%d bytes give %s, which stands for %d; want %d", reported, choice, model.StorageUnder(choice), want)
		}
	}
	for _, choice := range model.storageOption().Choices {
		if got := model.StorageChoice(int64(model.StorageUnder(choice.Name))); got != choice.Name {
			t.Errorf("the choice %s comes back as %s", choice.Name, got)
		}
	}
}
