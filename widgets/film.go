package widgets

import "fmt"

// A liveFrame is what chart.js needs to show one of a chart's Frames.
type liveFrame struct {
	Title string    `json:"title"`
	Panel livePanel `json:"panel"`
}

// film returns a figure of one panel with the legend of all frames, and the frames to show in it.
func (c *Chart) film() (stage *figure, frames []liveFrame, _ error) {
	for i, frame := range c.Frames {
		if frame == nil {
			continue
		}
		fig, err := (&Chart{Title: c.Title, Note: c.Note, Height: c.Height, Panels: []*Chart{frame}}).layOut()
		if err != nil {
			return nil, nil, err
		}
		p := fig.panels[0]
		if p.empty != "" {
			return nil, nil, fmt.Errorf("frame %d has nothing to draw: leave it out", i)
		}
		if stage == nil {
			stage, p.title = fig, ""
		}
		stage.panels[0].addLegend(p.legend...)
		frames = append(frames, liveFrame{frame.Title, p.live()})
	}
	if stage == nil {
		return nil, nil, fmt.Errorf("all %d frames are nil", len(c.Frames))
	}
	return stage, frames, nil
}
