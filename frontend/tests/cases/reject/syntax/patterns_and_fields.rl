data Issue = Issue { type : String };
named = \items. case items { (first :: _) as all => all; _ => [] };
digit = \code. case code { '0'..'9' => True; _ => False };
either = \ok. do { if ok then println "yes"; else println "no" };
names = \users. List.map .name users
