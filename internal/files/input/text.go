package input

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\ufeff"

// Text returns the file's content as UTF-8, with "\n" for line ends and no byte-order mark.
// It reads UTF-8, UTF-16, UTF-32 and what XML declares, and takes anything else for Windows-1252, with a warning.
func (f File) Text(limit int64) ([]byte, error) {
	text, err := f.Bytes(limit)
	if err != nil {
		return nil, err
	}
	if wide := wideEncoding(text); wide != nil {
		if text, err = wide.NewDecoder().Bytes(text); err != nil {
			return nil, fmt.Errorf("%s: %w", f.Path, err)
		}
	}
	text = bytes.TrimRight(text, "\x00\x1a") // padding, and the end-of-file mark of DOS
	if at := bytes.IndexByte(text, 0); at >= 0 {
		return nil, fmt.Errorf("%s:%d: there is a zero byte, so this is not a text file", f.Path, LineAt(text, at))
	}
	// Files that were joined have marks in the middle too.
	for _, swap := range [][2]string{{byteOrderMark, ""}, {"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}} {
		if bytes.Contains(text, []byte(swap[0])) {
			text = bytes.ReplaceAll(text, []byte(swap[0]), []byte(swap[1]))
		}
	}
	if utf8.Valid(text) {
		return text, nil
	}
	if declared := declaredEncoding(text); declared != nil {
		if decoded, err := declared.NewDecoder().Bytes(text); err == nil && !bytes.ContainsRune(decoded, utf8.RuneError) {
			return decoded, nil
		}
	}
	if at, stray := strayByte(text); stray {
		return nil, fmt.Errorf("%s:%d: the file is UTF-8, but for a byte on this line; type the line again", f.Path, LineAt(text, at))
	}
	return f.fromCodePage(text)
}

var xmlDeclaration = Pattern(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)`)

// declaredEncoding returns the code page that an XML declaration names, or nil.
func declaredEncoding(text []byte) encoding.Encoding {
	const longestDeclaration = 200
	match := xmlDeclaration().FindSubmatch(text[:min(len(text), longestDeclaration)])
	if match == nil || bytes.HasPrefix(bytes.ToLower(match[1]), []byte("utf")) { // which the bytes have belied
		return nil
	}
	declared, _ := htmlindex.Get(string(match[1])) // an unknown name declares nothing
	return declared
}

// strayByte finds the first byte that is not UTF-8, and reports whether most letters beyond ASCII are.
func strayByte(text []byte) (first int, stray bool) {
	valid, invalid := 0, 0
	for at := 0; at < len(text); {
		r, size := utf8.DecodeRune(text[at:])
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			if invalid++; invalid == 1 {
				first = at
			}
		}
		at += size
	}
	return first, valid > 2*invalid
}

// wideEncoding tells UTF-16 and UTF-32 by their mark, or by the zeros around a first letter in ASCII.
func wideEncoding(data []byte) encoding.Encoding {
	switch {
	case len(data) < 4:
		return nil
	case string(data[:4]) == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case string(data[:4]) == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case string(data[:2]) == "\xff\xfe", data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case string(data[:2]) == "\xfe\xff", data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// fromCodePage decodes text that is not UTF-8. Nothing marks its code page, so the warning
// shows the guess. A wrong one changes how names are spelled, and no number.
func (f File) fromCodePage(data []byte) ([]byte, error) {
	text := make([]byte, 0, 3*len(data)) // the most that it can take, of which only what is used is paged in
	for _, b := range data {
		text = utf8.AppendRune(text, charmap.Windows1252.DecodeByte(b))
	}
	if at := bytes.IndexRune(text, utf8.RuneError); at >= 0 {
		return nil, fmt.Errorf("%s:%d: the encoding is neither UTF-8 nor Windows-1252; save the file as UTF-8", f.Path, LineAt(text, at))
	}
	at := bytes.IndexFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
	line, _, _ := bytes.Cut(text[bytes.LastIndexByte(text[:at], '\n')+1:], []byte("\n"))
	f.Warnf("not UTF-8, so read as Windows-1252, in which line %d is %s; if that is wrong, save the file as UTF-8",
		LineAt(text, at), Quote(string(line[:min(len(line), utf8.UTFMax*quotedRunes+1)])))
	return text, nil
}

// LineAt returns the number, from 1, of the line that holds text[offset].
func LineAt(text []byte, offset int) int { return 1 + bytes.Count(text[:offset], []byte("\n")) }
