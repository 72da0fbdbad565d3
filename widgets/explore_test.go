package widgets_test

import (
	"context"
	"fmt"

	"github.com/fixedpoints/fixedpoints/widgets"
)

// With no browser, the view runs once with the initial values.
func ExampleExplore() {
	widgets.Explore(context.Background(), func(_ context.Context, e *widgets.Explorer) error {
		degree := widgets.Select(e, "degree", []int{2, 3, 4}, 3)
		mu := widgets.Slider(e, "μ", -1, 1, 0.1, 0.32)
		fmt.Println(degree, mu, widgets.Spell(e, "rule", "01+-", "1+-0"))
		return nil
	})
	// Output: 3 0.3 1+-0
}
