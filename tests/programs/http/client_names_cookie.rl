// error: 2 host function
main = Cookie.set "user" 1000 "admin"
