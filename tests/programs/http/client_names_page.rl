// error: 2 host function
main = (Http.page ()).status
