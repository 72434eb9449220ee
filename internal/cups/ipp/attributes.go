package ipp

import "github.com/OpenPrinting/goipp"

// attributes reads one group of a response. What is missing, or has another
// type than expected, reads as the zero value.
type attributes goipp.Attributes

func groupsOf(response *goipp.Message, tag goipp.Tag) []attributes {
	var groups []attributes
	for _, group := range response.Groups {
		if group.Tag == tag {
			groups = append(groups, attributes(group.Attrs))
		}
	}
	return groups
}

func (a attributes) values(name string) goipp.Values {
	for _, attribute := range a {
		if attribute.Name == name {
			return attribute.Values
		}
	}
	return nil
}

func (a attributes) texts(name string) []string {
	var texts []string
	for _, value := range a.values(name) {
		switch v := value.V.(type) {
		case goipp.String:
			texts = append(texts, string(v))
		case goipp.TextWithLang:
			texts = append(texts, v.Text)
		}
	}
	return texts
}

func (a attributes) text(name string) string {
	if texts := a.texts(name); len(texts) > 0 {
		return texts[0]
	}
	return ""
}

// reasons reads a list of keywords in which "none" stands for the empty list.
func (a attributes) reasons(name string) []string {
	reasons := []string{}
	for _, reason := range a.texts(name) {
		if reason != "none" {
			reasons = append(reasons, reason)
		}
	}
	return reasons
}

func firstValue[T goipp.Value](a attributes, name string) T {
	var first T
	if values := a.values(name); len(values) > 0 {
		first, _ = values[0].V.(T)
	}
	return first
}

func (a attributes) integer(name string) int { return int(firstValue[goipp.Integer](a, name)) }

func (a attributes) boolean(name string) bool { return bool(firstValue[goipp.Boolean](a, name)) }

func stringAttribute(name string, tag goipp.Tag, values ...string) goipp.Attribute {
	attribute := goipp.Attribute{Name: name}
	for _, value := range values {
		attribute.Values.Add(tag, goipp.String(value))
	}
	return attribute
}

func requested(names ...string) goipp.Attribute {
	return stringAttribute("requested-attributes", goipp.TagKeyword, names...)
}
