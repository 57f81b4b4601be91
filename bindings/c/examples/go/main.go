// Runs the auction of a file, and prints each slot's ad and price.
package main

// #cgo LDFLAGS: -lspillover
// #include <spillover.h>
import "C"

import (
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"unsafe"
)

type outcome struct {
	Slots []struct {
		Ad    string
		Price json.Number // A float64 could lose digits.
	}
}

// run may be called from many goroutines.
func run(auction []byte) (parsed outcome, err error) {
	if len(auction) == 0 {
		return parsed, errors.New("the auction is empty")
	}
	var result *C.char
	text := (*C.char)(unsafe.Pointer(&auction[0]))
	status := C.spillover_run(C.SPILLOVER_NO_MODEL, text, C.size_t(len(auction)), &result)
	defer C.spillover_free(result)
	if status != C.SPILLOVER_OK {
		return parsed, errors.New(C.GoString(result))
	}
	err = json.Unmarshal([]byte(C.GoString(result)), &parsed)
	return parsed, err
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("name an auction's file")
	}
	auction, err := os.ReadFile(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	parsed, err := run(auction)
	if err != nil {
		log.Fatal(err)
	}
	for _, slot := range parsed.Slots {
		fmt.Println(slot.Ad, slot.Price)
	}
}
