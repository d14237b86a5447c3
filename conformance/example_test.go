package conformance_test

import (
	"bytes"
	"context"
	"fmt"
	"strings"

	"github.com/bpmnchor/bpmnchor/conformance"
)

func ExampleCheck() {
	types := conformance.File{Name: "types", Content: strings.NewReader(`
		Client: Shop!order; Shop?invoice; end
		Shop: Client?order; end`)}
	for _, result := range conformance.Check(context.Background(), conformance.Options{}, types) {
		fmt.Println(result.Verdict, result.ExitCode())
		fmt.Println(result.Findings[0].Line, result.Findings[0].Rule)
	}
	// Output:
	// unsafe 1
	// 2 deadlock
}

func ExampleConvert() {
	types := conformance.File{Name: "types", Content: strings.NewReader(`
		Client: Shop!order; Shop?invoice; end
		Shop: Client?order; Client!invoice; end`)}
	global, result := conformance.Convert(context.Background(), conformance.Options{}, conformance.Global, types)
	fmt.Printf("%s\n%s", result.Fidelity, global)
	// Output:
	// exact
	// def x0 = Client -> Shop : order ; x1
	//     x1 = Shop -> Client : invoice ; x2
	//     x2 = end
	// in x0
}

func ExampleConform() {
	ctx := context.Background()
	pools := conformance.File{Name: "../testdata/order.bpmn"}
	choreography, _ := conformance.Convert(ctx, conformance.Options{}, conformance.BPMN, pools)
	agreed := conformance.File{Name: "agreed.bpmn", Content: bytes.NewReader(choreography)}
	result := conformance.Conform(ctx, conformance.Options{Participant: "Carrier"}, pools, agreed)
	fmt.Println(result.Conforms == conformance.Yes)
	// Output: true
}
