// error: 2 host function
main = Result.isOk (Http.get {server} "https://example.com")
