// error: 4 `serve` may not read the computed binding `limit`
limit = 10 * 5;

isShort = \path. List.length path < limit;

serve : Request -server-> Response = \request. Http.json 200 (isShort request.path);
