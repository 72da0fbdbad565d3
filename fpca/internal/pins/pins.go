// Package pins tests that what a seed gives changes only together with the
// version that keys it in the result store.
//
// A pin is the file NAME.json, with a version and a result. The pins of the
// last release are in the subfolder "released".
package pins

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
)

// Forever is the version of a result that may never change once it is released.
const Forever = 0

type pin struct {
	Version int `json:"version"`
	Result  any `json:"result"`
}

// Check compares a result with its pin in dir, or with update rewrites the pin.
// Either way it refuses a result that differs from the released one, unless the
// version is above the released one.
func Check(dir, name string, version int, result any, update bool) error {
	data, err := json.Marshal(result)
	if err != nil {
		return err
	}
	now := pin{Version: version}
	if err := json.Unmarshal(data, &now.Result); err != nil {
		return err
	}
	strip(now.Result)

	switch released, err := read(filepath.Join(dir, "released", name+".json")); {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case version < released.Version:
		return fmt.Errorf("the version is %d, below the released %d", version, released.Version)
	case version > released.Version && released.Version != Forever:
	default:
		if err := compare("result", released.Result, now.Result); err != nil && released.Version == Forever {
			return fmt.Errorf("%w: saved files rely on this result, so undo the change", err)
		} else if err != nil {
			return fmt.Errorf("%w: the store would serve the release's result, so undo the change or raise the version above %d", err, version)
		}
	}

	path := filepath.Join(dir, name+".json")
	pinned, err := read(path)
	if err == nil && pinned.Version != version {
		err = fmt.Errorf("the version was %d and is %d", pinned.Version, version)
	} else if err == nil {
		err = compare("result", pinned.Result, now.Result)
	}
	switch {
	case err == nil:
		return nil
	case !update:
		return fmt.Errorf("%w: if that is meant, run this test with -update-pins", err)
	}
	if data, err = json.Marshal(now); err != nil {
		return err
	}
	return os.WriteFile(path, append(data, '\n'), 0o666)
}

func read(path string) (p pin, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return p, err
	}
	return p, json.Unmarshal(data, &p)
}

// strip removes what no seed decides: the settings, and times.
func strip(v any) {
	switch v := v.(type) {
	case map[string]any:
		delete(v, "settings")
		delete(v, "seconds")
		for _, field := range v {
			strip(field)
		}
	case []any:
		for _, item := range v {
			strip(item)
		}
	}
}

// compare returns the first difference between two JSON values. A new key is one,
// since a stored result would lack it. Fractions may differ by the rounding of
// float32 messages, which depends on the compiler's use of fused multiply-add.
func compare(where string, was, is any) error {
	const relative, absolute = 1e-5, 1e-7
	switch was := was.(type) {
	case map[string]any:
		if is, ok := is.(map[string]any); ok {
			either := maps.Clone(was)
			maps.Copy(either, is)
			for _, key := range slices.Sorted(maps.Keys(either)) {
				if err := compare(where+"."+key, was[key], is[key]); err != nil {
					return err
				}
			}
			return nil
		}
	case []any:
		if is, ok := is.([]any); ok && len(is) == len(was) {
			for i := range was {
				if err := compare(fmt.Sprintf("%s[%d]", where, i), was[i], is[i]); err != nil {
					return err
				}
			}
			return nil
		}
	case float64:
		is, ok := is.(float64)
		whole := was == math.Trunc(was) && is == math.Trunc(is)
		if ok && (was == is || !whole && math.Abs(was-is) <= absolute+relative*math.Abs(was)) {
			return nil
		}
	default:
		if was == is {
			return nil
		}
	}
	return fmt.Errorf("%s was %.80s and is %.80s", where, fmt.Sprint(was), fmt.Sprint(is))
}
