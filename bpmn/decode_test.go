package bpmn

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestDecodeGoesByTheBytesBeforeTheDeclaration(t *testing.T) {
	declaring := func(encoding string) string { return "<?xml version='1.0' encoding='" + encoding + "'?>" }
	for name, c := range map[string]struct{ data, want string }{
		"UTF-8 with a mark":       {"\xef\xbb\xbf<é", "<é"},
		"damaged UTF-8":           {"\xef\xbb\xbf<\xe9", "<é"},
		"UTF-16LE":                {"\xff\xfe<\x00\xe9\x00", "<é"},
		"UTF-16BE":                {"\xfe\xff\x00<\x00\xe9", "<é"},
		"UTF-16LE without a mark": {"<\x00\xe9\x00", "<é"},
		"UTF-16BE without a mark": {"\x00<\x00\xe9", "<é"},
		"UTF-32LE":                {"\xff\xfe\x00\x00\xe9\x00\x00\x00", "é"},
		"UTF-32BE":                {"\x00\x00\xfe\xff\x00\x00\x00\xe9", "é"},
		"nothing declared":        {"<\x80", "<€"},
		"declared":                {declaring("windows-1251") + "\xe9", declaring("windows-1251") + "й"},
		"wrongly declared UTF-8":  {declaring("UTF-8") + "\xe9", declaring("UTF-8") + "é"},
		"undeclared UTF-8":        {declaring("ISO-8859-1") + "é", declaring("ISO-8859-1") + "é"},
		"a stray byte":            {"<ä \xe9", "<ä é"},
		"a stray byte in Russian": {"<да \x96", "<да –"},
		"a pasted comment":        {"<!--\xe9\xe9\xe9--><я", "<!--ééé--><я"},
		"a stray byte in Polish":  {"<Zapłata it\x92s", "<Zapłata it’s"},
		"strays in Chinese":       {"<注文 \x93a\x94 \x96", "<注文 “a” –"},
		"a comment in a type":     {"-- \xe9t\xe9\nA -> B : я // \xe9", "-- été\nA -> B : я // é"},
		"a comment in YAML":       {"# \xe9t\xe9\nname: я", "# été\nname: я"},
		"a name in a comment":     {"-- \xe9\n-- @name 0 \"я\"", "-- é\n-- @name 0 \"я\""},
		"French by chance":        {"<\xab\xa0caf\xe9\xa0\xbb CAF\xc9\x92s \xe0", "<«\u00a0café\u00a0» CAFÉ’s à"},
		"UTF-8 by chance":         {"<\x84Gru\xdf\x93", "<„Gruß“"},
		"declared, and by chance": {declaring("GBK") + "\xd2\xbb\xb6\xa9", declaring("GBK") + "一订"},
		"line ends and padding":   {"ab\r\nc\rd\x1a\x00", "ab\nc\nd"},
	} {
		text, err := Decode("f", []byte(c.data))
		require.NoError(t, err, name)
		assert.Equal(t, c.want, string(text), name)
	}
}
