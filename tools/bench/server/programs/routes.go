// The twin of routes.rl, with net/http, database/sql and html/template. Its arguments are a driver and its source.
package main

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"html/template"
	"log"
	"net"
	"net/http"
	"os"
	"sort"
	"strconv"

	_ "github.com/lib/pq"
	_ "github.com/mattn/go-sqlite3"
)

type Greeting struct {
	Message string `json:"message"`
}

type Row struct {
	Id     int `json:"id"`
	Number int `json:"number"`
}

type Saying struct {
	Id   int
	Said string
}

// As many as an rpcc server opens.
const connections = 32

var sheet = template.Must(template.New("sheet").Parse(`<!doctype html><html><body><table>` +
	`<tr><th>id</th><th>saying</th></tr>{{range .}}<tr><td>{{.Id}}</td><td>{{.Said}}</td></tr>{{end}}` +
	`</table></body></html>`))

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func fill(database *sql.DB) {
	transaction := must(database.Begin())
	must(transaction.Exec("CREATE TABLE numbers (id integer PRIMARY KEY, number integer)"))
	must(transaction.Exec("CREATE TABLE sayings (id integer PRIMARY KEY, said text)"))
	for id := 0; id < 10000; id++ {
		must(transaction.Exec("INSERT INTO numbers VALUES ($1, $2)", id, id*31%997))
	}
	for id := 0; id < 12; id++ {
		said := fmt.Sprintf("%d: <script>alert(1)</script> & フレームワーク, in a row of a table", id*7%12)
		must(transaction.Exec("INSERT INTO sayings VALUES ($1, $2)", id, said))
	}
	must(0, transaction.Commit())
}

func answer[T any](path string, function func(seed int) T) {
	http.HandleFunc(path, func(writer http.ResponseWriter, request *http.Request) {
		seed, _ := strconv.Atoi(request.URL.Query().Get("seed"))
		writer.Header().Set("Content-Type", "application/json")
		writer.Write(must(json.Marshal(function(seed))))
	})
}

func main() {
	database := must(sql.Open(os.Args[1], os.Args[2]))
	database.SetMaxOpenConns(connections)
	database.SetMaxIdleConns(connections)
	fill(database)
	number := must(database.Prepare("SELECT number FROM numbers WHERE id = $1"))
	sayings := must(database.Prepare("SELECT id, said FROM sayings"))
	row := func(seed int) Row {
		row := Row{Id: seed * 7919 % 10000}
		must(0, number.QueryRow(row.Id).Scan(&row.Number))
		return row
	}

	answer("/json", func(int) Greeting { return Greeting{"Hello, World!"} })
	answer("/row", row)
	answer("/rows", func(seed int) (rows [20]Row) {
		for index := range rows {
			rows[index] = row(seed + index)
		}
		return rows
	})
	http.HandleFunc("/table", func(writer http.ResponseWriter, _ *http.Request) {
		var all []Saying
		rows := must(sayings.Query())
		for rows.Next() {
			var saying Saying
			must(0, rows.Scan(&saying.Id, &saying.Said))
			all = append(all, saying)
		}
		must(0, rows.Err())
		sort.Slice(all, func(a, b int) bool { return all[a].Said < all[b].Said })
		writer.Header().Set("Content-Type", "text/html; charset=utf-8")
		sheet.Execute(writer, all)
	})
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	fmt.Fprintf(os.Stderr, "listening on http://%s\n", listener.Addr())
	log.Fatal(http.Serve(listener, nil))
}
