package main

import (
	"os"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"testing"
)

// Go and the library both use signals to stop threads for their collectors, so both are kept busy here.
func TestManyGoroutinesGetTheSameOutcome(t *testing.T) {
	auction, _ := os.ReadFile("../../../../examples/shop-page.json")
	expected, err := run(auction)
	if err != nil {
		t.Fatal(err)
	}
	var group sync.WaitGroup
	for i := 0; i < 32; i++ {
		group.Add(1)
		go func() {
			defer group.Done()
			for j := 0; j < 500; j++ {
				if actual, _ := run(auction); !reflect.DeepEqual(actual, expected) {
					t.Error("the outcome differs:", actual)
					return
				}
				if j%100 == 0 {
					runtime.GC()
				}
			}
		}()
	}
	group.Wait()
}

func TestARefusalIsAnErrorAndGoStillCatchesItsOwnNilPointers(t *testing.T) {
	_, err := run([]byte(`{"slots": 1, "ads": [{"id": "a", "bid": -1}]}`))
	if err == nil || !strings.Contains(err.Error(), "ads[0].bid") {
		t.Fatal("no refusal:", err)
	}
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	var missing *outcome
	t.Log(missing.Slots)
}
