package ppd

// ModelKeyword is the PPD keyword whose value is the model's catalogue name.
const ModelKeyword = "pinfeedModel"

// Job options. Each is also a PPD option, whose default applies when a job does not give it.
const (
	OptionPageSize         = "PageSize"
	OptionInputSlot        = "InputSlot"
	OptionResolution       = "Resolution"
	OptionColorModel       = "ColorModel"
	OptionCenterOfPixel    = "CenterOfPixel" // True or False; matters only under a PPD of release 0.1.0
	OptionQuality          = "cupsPrintQuality"
	OptionDuplex           = "Duplex"
	OptionCut              = "Cut"
	OptionCutFeed          = "FeedBeforeCut" // a length
	OptionTrimBlank        = "TrimBlank"
	OptionCashDrawer       = "CashDrawer"
	OptionBuzzer           = "Buzzer"
	OptionFonts            = "Fonts" // how the text of a PDF is sent
	OptionRowFormat        = "RowFormat"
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

// Options of jobs that business programs write.
const (
	OptionDataLanguage    = "DataLanguage"
	OptionCarriageControl = "CarriageControl"
	OptionRecordLength    = "RecordLength" // Auto or a number of bytes; see Typed
	OptionChannels        = "Channels"     // None, or channels and their lines, as in "2:10,12:60"; see Typed
)

// Installable options, which are True or False. Those of the trays are in Source.Requires.
const (
	OptionCutter        = "HasCutter"
	OptionForms         = "HasForms"
	OptionNarrowZone    = "NarrowZone"
	OptionRearTractor   = "HasRearTractor"
	OptionDuplexer      = "HasDuplexer"
	OptionAnswers       = "PrinterAnswers" // the printer has replied on this queue's port, so silence is a fault
	OptionCourier       = "HasCourier"     // a laser has the scalable typeface
	OptionWideEnvelopes = "WideEnvelopes"  // SlotEnvelope feeds the long edge first
	OptionFont12        = "HasFont12"
	OptionFont15        = "HasFont15"
	OptionFont17        = "HasFont17"
)

// Choices, each named for its option.
const (
	True  = "True"
	False = "False"
	None  = "None" // of every option that can be turned off
	Auto  = "Auto" // of OptionFonts, OptionDataLanguage and OptionRecordLength

	SlotFront      = "Front"
	SlotRear       = "Rear"
	SlotEnvelope   = "Envelope"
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

	DrawerBefore1    = "Before1"
	DrawerAfter1     = "After1"
	DrawerBefore2    = "Before2"
	DrawerAfter2     = "After2"
	DrawerBeforeBoth = "BeforeBoth"
	DrawerAfterBoth  = "AfterBoth"

	BuzzerBefore = "Before"
	BuzzerAfter  = "After"

	RowsPlanes = "Planes"
	RowsBlack  = "Black"

	FontsPrinter  = "Printer"
	FontsGraphics = "Graphics"

	DataNative     = "Native"
	DataESCPOS     = "ESCPOS"
	DataESCP       = "ESCP"
	DataESCP24     = "ESCP24"
	DataProprinter = "Proprinter"

	CarriageASA     = "ASA"
	CarriageMachine = "Machine"

	DataErrorsStop     = "Stop"
	DataErrorsContinue = "Continue"

	ImageG4           = "G4"
	ImageUncompressed = "Uncompressed"
	ImageIM           = "IM"

	CharsetAuto = "auto"
	CPIAuto     = "auto"
)
