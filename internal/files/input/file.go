package input

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// Stdin is the Path that stands for standard input.
const Stdin = "-"

// File names a file to read.
type File struct {
	FS   fs.FS // nil is the disk
	Path string
	// Warn, if set, is told of whatever was read but may not be what the user meant.
	Warn func(warning string)
	// Opened, if set, is told the path of each file that is read.
	Opened func(path string)
}

// Warnf reports a warning about the file.
func (f File) Warnf(format string, args ...any) {
	if f.Warn != nil {
		f.Warn(f.Path + ": " + fmt.Sprintf(format, args...))
	}
}

// Sibling returns the file that f refers to by a name, which is relative to f's folder.
func (f File) Sibling(name string) File {
	name = strings.ReplaceAll(name, `\`, "/") // as written on Windows
	home, _ := os.UserHomeDir()
	switch {
	case f.FS != nil:
		f.Path = path.Join(path.Dir(f.Path), name)
	case filepath.IsAbs(name):
		f.Path = name
	case strings.HasPrefix(name, "~/") && home != "":
		f.Path = home + name[1:]
	default:
		// Join would cancel a ".." against a folder that may be a link.
		folder, _ := filepath.Split(f.Path)
		if f.Path = folder + name; f.Path == Stdin {
			f.Path = "./" + Stdin
		}
	}
	return f
}

// Bytes returns the file's content, or an error if it is longer than limit bytes.
func (f File) Bytes(limit int64) ([]byte, error) {
	data, err := f.read(limit)
	if err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		const longestPath = 400 // characters; a longer one is some other text
		return nil, fmt.Errorf("%s: %w", Shorten(f.Path, longestPath), err)
	}
	return data, nil
}

func (f File) read(limit int64) ([]byte, error) {
	file, err := f.open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	if f.Opened != nil {
		f.Opened(f.Path)
	}
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	tooLarge := fmt.Errorf("the file is larger than the limit of %d MiB", limit>>20)
	if info.Size() > limit {
		return nil, tooLarge
	}
	// A pipe has no size, and a file may grow, so what follows the stated size is read too.
	data := make([]byte, info.Size())
	n, err := io.ReadFull(file, data)
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, err
	}
	rest, err := io.ReadAll(io.LimitReader(file, limit+1-int64(n)))
	if int64(n+len(rest)) > limit {
		return nil, tooLarge
	}
	return append(data[:n], rest...), err
}

func (f File) open() (fs.File, error) {
	switch {
	case f.FS != nil:
		return f.FS.Open(f.Path)
	case f.Path == Stdin:
		return os.Stdin, nil
	default:
		return os.Open(f.Path)
	}
}
