serve : Request -client-> Response = \_. Http.empty 204;
