// A broadcast by hand: each POST adds to a counter, whose value goes to every WebSocket.
package main

import (
	"crypto/sha1"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"sync"
)

var (
	lock     sync.Mutex
	counter  uint64
	watchers = map[chan []byte]bool{}
)

// As long as rpcc's own for a small number.
func frame() []byte {
	return binary.BigEndian.AppendUint64(append([]byte{0x82, 19}, make([]byte, 11)...), counter)
}

func watch(w http.ResponseWriter, r *http.Request) {
	connection, _, err := w.(http.Hijacker).Hijack()
	if err != nil {
		return
	}
	defer connection.Close()
	accept := sha1.Sum([]byte(r.Header.Get("Sec-WebSocket-Key") + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11"))
	fmt.Fprintf(connection, "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"+
		"Sec-WebSocket-Accept: %s\r\n\r\n", base64.StdEncoding.EncodeToString(accept[:]))
	latest := make(chan []byte, 1)
	lock.Lock()
	watchers[latest] = true
	latest <- frame()
	lock.Unlock()
	go func() {
		for message := range latest {
			connection.Write(message)
		}
	}()
	for buffer := make([]byte, 512); err == nil; {
		_, err = connection.Read(buffer)
	}
	lock.Lock()
	delete(watchers, latest)
	close(latest)
	lock.Unlock()
}

func add(w http.ResponseWriter, r *http.Request) {
	io.Copy(io.Discard, r.Body)
	lock.Lock()
	defer lock.Unlock()
	counter++
	message := frame()
	for latest := range watchers {
		select {
		case <-latest:
		default:
		}
		latest <- message
	}
}

func main() {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Fprintf(os.Stderr, "listening on http://%s\n", listener.Addr())
	http.HandleFunc("/rpc/watch", watch)
	http.HandleFunc("/rpc", add)
	log.Fatal(http.Serve(listener, nil))
}
