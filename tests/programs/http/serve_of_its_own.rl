// A program's own `serve`, `Request` and `Response` have nothing to do with HTTP.

data Request = Request { path : String };
data Response = Response { status : Int };

serve : Request -server-> Response = \request. do { println {client} request.path; Response 1 };

main = (serve (Request "tea")).status
