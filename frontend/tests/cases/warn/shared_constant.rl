data Config = Config { title : String, key : String, port : Int };
data Site = Site { name : String, mail : Mail };
data Mail = Mail String String;

config = Config { title = "Tracker", key = "not for clients", port = 80 };
password = "nor is this";
site = Site { name = "example", mail = Mail "smtp" password };
pair = ("public", "private");

sign : String -server-> String = \text. do {
  let Mail _ secret = site.mail;
  "\{config.title}\{config.key}\{config.port}\{secret}\{snd pair}\{text}"
};

main = (config.title, site.name, fst pair, sign "x")
