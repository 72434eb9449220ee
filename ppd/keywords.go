package ppd

// ModelKeyword is the PPD keyword whose value is the model's catalogue name.
const ModelKeyword = "pinfeedModel"

// Job options. Each is also a PPD option, whose default applies when a job does not give it.
const (
	OptionPageSize         = "PageSize"
	OptionInputSlot        = "InputSlot"
	OptionResolution       = "Resolution"
	OptionColorModel       = "ColorModel"
	OptionCenterOfPixel    = "CenterOfPixel" // True or False; read by CUPS's Ghostscript filter
	OptionQuality          = "cupsPrintQuality"
	OptionDuplex           = "Duplex"
	OptionCut              = "Cut"
	OptionCutFeed          = "FeedBeforeCut" // a length
	OptionTrimBlank        = "TrimBlank"
	OptionCashDrawer       = "CashDrawer"
	OptionDataErrors       = "DataErrors"
	OptionImageFormat      = "ImageFormat"
	OptionHorizontalOffset = "HorizontalOffset" // a length; positive moves the print right
	OptionVerticalOffset   = "VerticalOffset"   // a length; positive moves the print down
)

// Options of text jobs. The margins are lengths.
const (
	OptionCPI          = "cpi"
	OptionLPI          = "lpi"
	OptionLeftMargin   = "page-left"
	OptionRightMargin  = "page-right"
	OptionTopMargin    = "page-top"
	OptionBottomMargin = "page-bottom"
	OptionWrap         = "wrap"
	OptionCharset      = "charset"
	OptionCodePage     = "CodePage"
)

// Installable options, which are True or False. Those of the trays are in Source.Requires.
const (
	OptionCutter      = "HasCutter"
	OptionForms       = "HasForms"
	OptionNarrowZone  = "NarrowZone"
	OptionRearTractor = "HasRearTractor"
	OptionDuplexer    = "HasDuplexer"
	OptionFont12      = "HasFont12"
	OptionFont15      = "HasFont15"
	OptionFont17      = "HasFont17"
)

// Choices, each named for its option.
const (
	True  = "True"
	False = "False"
	None  = "None" // of OptionDuplex, OptionCut, OptionTrimBlank and OptionCashDrawer

	SlotFront      = "Front"
	SlotRear       = "Rear"
	SlotRoll       = "Roll"
	SlotSlip       = "Slip"
	SlotValidation = "Validation"

	ColorBlack = "Black"
	ColorGray  = "Gray"

	QualityDraft  = "Draft"
	QualityNormal = "Normal"
	QualityHigh   = "High"

	DuplexLongEdge  = "DuplexNoTumble"
	DuplexShortEdge = "DuplexTumble"

	CutPage = "Page"
	CutJob  = "Job"

	TrimBottom = "Bottom"
	TrimBoth   = "Both"

	DrawerBefore1 = "Before1"
	DrawerAfter1  = "After1"
	DrawerBefore2 = "Before2"
	DrawerAfter2  = "After2"

	DataErrorsStop     = "Stop"
	DataErrorsContinue = "Continue"

	ImageG4           = "G4"
	ImageUncompressed = "Uncompressed"
	ImageIM           = "IM"

	CharsetAuto = "auto"
)
