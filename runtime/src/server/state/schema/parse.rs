//! Reads the text of a stored type, which is all that the first release records of it.

use rpcc_abi::descriptor::DataRole;
use rpcc_abi::schema::{Constructor, Head, Node, Schema};
use rustc_hash::FxHashMap;

const MAX_DEPTH: usize = 200;

/// The first release's types that have a role, with their constructors.
const STANDARD: [(&str, [&str; 2], DataRole); 5] = [
    ("Bool", ["False", "True"], DataRole::Bool),
    ("List", ["Nil", "Cons"], DataRole::List),
    ("Option", ["None", "Some"], DataRole::Option),
    ("Result", ["Ok", "Err"], DataRole::Result),
    ("Map", ["Empty", "Branch"], DataRole::Map),
];

/// `None` if the text is damaged, or has two types of one name, which it does not tell apart.
pub fn parse(text: &str) -> Option<Schema> {
    let whole = Node { head: Head::Phantom, args: Vec::new(), constructors: Vec::new() };
    let mut parser = Parser { rest: "", nodes: vec![whole], known: FxHashMap::default() };
    let mut lines = text.lines();
    parser.rest = lines.next()?;
    let root = parser.applied(0).filter(|_| parser.rest.is_empty())?;
    parser.nodes[Schema::ROOT] = parser.nodes[root].clone();
    for line in lines {
        parser.rest = line.strip_prefix("data ")?;
        parser.definition()?;
    }
    Some(Schema { nodes: parser.nodes })
}

struct Parser<'t> {
    rest: &'t str,
    nodes: Vec<Node>,
    known: FxHashMap<(&'t str, Vec<usize>), usize>,
}

impl<'t> Parser<'t> {
    fn eat(&mut self, mark: &str) -> bool {
        self.rest.trim_start().strip_prefix(mark).inspect(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> Option<&'t str> {
        let text = self.rest.trim_start();
        let (word, rest) = text.split_at(text.find(|c| " (){},:|=".contains(c)).unwrap_or(text.len()));
        (!word.is_empty()).then(|| self.rest = rest).map(|()| word)
    }

    fn node(&mut self, name: &'t str, args: Vec<usize>) -> usize {
        let head = match (name, args.len()) {
            ("", _) => Head::Tuple,
            ("_", _) => Head::Phantom,
            ("Unit", 0) => Head::Unit,
            ("Int", 0) => Head::Int,
            ("Float", 0) => Head::Float,
            ("String", 0) => Head::String,
            ("Bytes", 0) => Head::Bytes,
            ("Array", 1) => Head::Array,
            ("Sealed", 1) => Head::Sealed,
            ("Ref", 1) => Head::Ref,
            ("Table", 2) => Head::Table,
            _ => Head::Data(name.to_owned(), DataRole::Plain),
        };
        *self.known.entry((name, args.clone())).or_insert_with(|| {
            self.nodes.push(Node { head, args, constructors: Vec::new() });
            self.nodes.len() - 1
        })
    }

    fn applied(&mut self, depth: usize) -> Option<usize> {
        let Some(name) = self.word() else { return self.atoms(depth)?.pop() };
        self.eat("{server}");
        let args = self.atoms(depth)?;
        Some(self.node(name, args))
    }

    fn atoms(&mut self, depth: usize) -> Option<Vec<usize>> {
        let mut atoms = Vec::new();
        (depth < MAX_DEPTH).then_some(())?;
        loop {
            if let Some(name) = self.word() {
                atoms.push(self.node(name, Vec::new()));
            } else if self.eat("(") {
                let mut parts = vec![self.applied(depth + 1)?];
                while self.eat(",") {
                    parts.push(self.applied(depth + 1)?);
                }
                self.eat(")").then_some(())?;
                atoms.push(if let [only] = parts[..] { only } else { self.node("", parts) });
            } else {
                return Some(atoms);
            }
        }
    }

    fn definition(&mut self) -> Option<()> {
        let (name, args) = (self.word()?, self.atoms(0)?);
        let defined = self.node(name, args);
        self.eat("=").then_some(())?;
        let mut constructors = vec![self.constructor()?];
        while self.eat("|") {
            constructors.push(self.constructor()?);
        }
        let names = || constructors.iter().map(|constructor| &*constructor.name);
        let standard = STANDARD.into_iter().find(|known| known.0 == name && names().eq(known.1));
        let node = &mut self.nodes[defined];
        if !self.rest.is_empty() || !node.constructors.is_empty() && node.constructors != constructors {
            return None;
        }
        node.head = Head::Data(name.to_owned(), standard.map_or(DataRole::Plain, |known| known.2));
        node.constructors = constructors;
        Some(())
    }

    fn constructor(&mut self) -> Option<Constructor> {
        let name = self.word()?.to_owned();
        let (mut labels, mut fields) = (Vec::new(), self.atoms(0)?);
        if fields.is_empty() && self.eat("{") {
            while labels.is_empty() || self.eat(",") {
                labels.push(self.word()?.to_owned());
                self.eat(":").then_some(())?;
                fields.push(self.applied(0)?);
            }
            self.eat("}").then_some(())?;
        }
        Some(Constructor { json_name: name.clone(), json_labels: labels.clone(), name, labels, fields })
    }
}

#[cfg(test)]
mod tests {
    use rpcc_abi::schema::Fit;

    use super::*;

    /// Each side is a table's value, and then definitions, with `;` between them.
    fn fit(stored: &str, wanted: &str) -> Fit {
        let schema = |text: &str| parse(&format!("Table Int {}", text.replace("; ", "\ndata "))).unwrap();
        schema(stored).fit(&schema(wanted))
    }

    #[test]
    fn types_match_by_shape() {
        let (user, state) = ("U; U = U { name : String, age : Int }", "S; S = Open | Shut Int");
        let nest = "(N Int); N Int = End | More Int (N (Int, Int))";
        let sealed = "(Sealed Id); Id = Id Int";
        for (stored, wanted, expected) in [
            (user, user, Fit::Identical),
            (user, "P; P = Person { name : String, age : Int }", Fit::Renamed),
            (user, "U; U = U { name : String, age : Int } | Guest", Fit::Grown),
            (user, "U; U = Member { name : String, age : Int } | Guest", Fit::Grown),
            (user, "U; U = U { nick : String, age : Int }", Fit::Different),
            (user, "U; U = U { age : Int, name : String }", Fit::Different),
            (user, "U; U = U { name : String, age : Float }", Fit::Different),
            (user, "U; U = U String Int", Fit::Different),
            (user, "(String, Int)", Fit::Different),
            (state, "T; T = Open | Shut Int | Lost", Fit::Grown),
            (state, "S; S = Open | Closed Int", Fit::Different),
            (state, "S; S = Open | Lost | Shut Int", Fit::Different),
            (state, "S; S = Open", Fit::Different),
            ("S; S = Active", "S; S = Draft | Active", Fit::Different),
            ("T; T = Leaf | Fork T T", "A; A = Leaf | Fork B A; B = Leaf | Fork A B", Fit::Renamed),
            ("(Box Int); Box Int = Box Int", "Id; Id = Id Int", Fit::Renamed),
            (nest, &nest.replace('N', "M"), Fit::Renamed),
            (nest, &nest.replace("Int, Int", "Int, Float"), Fit::Different),
            (nest, "(N Int); N Int = End | More Int (P (Int, Int)); P (Int, Int) = P", Fit::Different),
            (sealed, "(Sealed Admin); Admin = Admin Int", Fit::Resealed),
            (sealed, "(Sealed Id); Id = Id Int | Nobody", Fit::Grown),
            ("(Map Int); Map Int = Empty | Branch Int", "M; M = Empty | Branch Int", Fit::Different),
        ] {
            assert_eq!(fit(stored, wanted), expected, "{stored} as {wanted}");
        }
    }

    #[test]
    fn damaged_and_ambiguous_texts_are_refused() {
        let deep = format!("Ref {{server}} {}Int{}", "(Array ".repeat(9999), ")".repeat(9999));
        let twice = "Table Id Id\ndata Id = Id Int\ndata Id = Id String";
        for text in ["", "Table (Int", "Table Int A\ndata A = A { x }", "Table Int A\nA = B", &deep, twice] {
            assert_eq!(parse(text), None);
        }
    }
}
