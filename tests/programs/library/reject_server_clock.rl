// error: 2 host function `now`
main = Time.now {server} ()
