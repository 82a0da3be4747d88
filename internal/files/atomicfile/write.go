package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// Write gives the file at path the content that fill writes. If anything fails, an earlier
// file is untouched and no new one is left. Links are followed and permissions kept. A
// device or a pipe, which cannot be replaced, is written directly.
//
// The writer keeps its first error and Write returns it, so fill need not check each write.
func Write(path string, fill func(io.Writer) error) error {
	err := write(path, fill)
	if err == nil {
		return nil
	}
	// The name of the temporary file would mean nothing to the user.
	if pathErr, ok := err.(*fs.PathError); ok { //nolint:errorlint // a wrapped one is fill's own
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

func write(path string, fill func(io.Writer) error) error {
	earlier, err := os.Stat(path)
	exists := err == nil
	if exists && !earlier.Mode().IsRegular() {
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(fillBuffered(file, fill), file.Close())
	}
	if exists {
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return err
		}
	}

	folder, _ := filepath.Split(path)
	file, err := os.OpenFile(fmt.Sprintf("%s.mtvg-%016x", folder, rand.Uint64()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() { // both do nothing after the rename
		_ = file.Close()
		_ = os.Remove(file.Name())
	}()
	if exists {
		_ = file.Chmod(earlier.Mode().Perm()) // some file systems have no permissions
	}
	if err := fillBuffered(file, fill); err != nil {
		return err
	}
	if err := errors.Join(file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

func fillBuffered(file io.Writer, fill func(io.Writer) error) error {
	buffered := bufio.NewWriter(file)
	if err := fill(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}
