// The twin of calls.rl, with net/http, encoding/json and keep-alive.
package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"strconv"
)

type Operands struct {
	A int64 `json:"a"`
	B int64 `json:"b"`
}

type User struct {
	Id     int64   `json:"id"`
	Name   string  `json:"name"`
	Score  float64 `json:"score"`
	Active bool    `json:"active"`
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func handle[In any, Out any](path string, function func(In) Out) {
	http.HandleFunc(path, func(writer http.ResponseWriter, request *http.Request) {
		var input In
		if err := json.NewDecoder(request.Body).Decode(&input); err != nil {
			http.Error(writer, err.Error(), http.StatusBadRequest)
			return
		}
		writer.Header().Set("Content-Type", "application/json")
		json.NewEncoder(writer).Encode(function(input))
	})
}

func call[Out any](path string, input any) (output Out) {
	body := bytes.NewReader(must(json.Marshal(input)))
	response := must(http.Post(os.Getenv("RPCC_SERVER")+path, "application/json", body))
	defer response.Body.Close()
	must(0, json.Unmarshal(must(io.ReadAll(response.Body)), &output))
	return output
}

func serve() {
	handle("/add", func(operands Operands) int64 { return operands.A + operands.B })
	handle("/echo", func(users []User) []User { return users })
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	fmt.Fprintf(os.Stderr, "listening on http://%s\n", listener.Addr())
	log.Fatal(http.Serve(listener, nil))
}

func main() {
	if len(os.Args) < 3 {
		serve()
	}
	count := must(strconv.ParseInt(os.Args[2], 10, 64))
	var total int64
	if os.Args[1] == "calls" {
		for n := count; n > 0; n-- {
			total = call[int64]("/add", Operands{total, n})
		}
	} else {
		users := make([]User, 0, count)
		for n := int64(1); n <= count; n++ {
			users = append(users, User{n, "user" + strconv.FormatInt(n, 10), float64(n) / 4, n%2 == 0})
		}
		for _, user := range call[[]User]("/echo", users) {
			if user.Active {
				total += user.Id + int64(len(user.Name))
			}
		}
	}
	fmt.Println(total)
}
