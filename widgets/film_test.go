package widgets

import (
	"encoding/json"
	"fmt"
	"testing"
)

func TestAFilmHasEveryFrameAndItsPictureSix(t *testing.T) {
	c := new(Chart)
	for k := range 8 {
		c.Frames = append(c.Frames, &Chart{Title: fmt.Sprint(k), Drawing: &Drawing{Nodes: []Node{{Legend: fmt.Sprint(k / 7)}}}})
	}
	r, err := c.render()
	var spec struct {
		Panels []any
		Film   []struct{ Title string }
	}
	if err != nil || json.Unmarshal([]byte(r.spec), &spec) != nil || len(spec.Panels) != 1 || len(spec.Film) != 8 || spec.Film[7].Title != "7" {
		t.Fatalf("got %+v, %v", spec, err)
	}
	picture, _ := c.layOut()
	if stage, _, _ := c.film(); len(picture.panels) != 6 || len(stage.panels[0].legend) != 2 {
		t.Errorf("the picture has %d panels, and the film the legend %v", len(picture.panels), stage.panels[0].legend)
	}
}

func TestPixelsInARowAreOneRectangle(t *testing.T) {
	fig, err := (&Chart{Series: []Series{{Style: Pixels, X: []float64{0, 1, 3, 4}, Y: []float64{0, 0, 0, 1}}}}).layOut()
	if err != nil {
		t.Fatal(err)
	}
	if marks := fig.panels[0].layers[0].marks; len(marks) != 3 || marks[0] != (mark{x: -0.5, y: -0.5, x2: 1.5, y2: 0.5}) {
		t.Errorf("got %v", marks)
	}
}
