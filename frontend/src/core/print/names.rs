//! Gives everything in a flattened program a name of its own.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::core::{Binder, Builtin, DataId, GlobalId, LocalId, Program, Type, TypeKind};
use crate::library::{PRELUDE, reference_type};

/// Names for things of one sort, no two alike.
pub struct Unique<Key> {
    names: FxHashMap<Key, String>,
    /// For each name that is taken, the last suffix tried.
    taken: FxHashMap<String, usize>,
}

impl<Key> Default for Unique<Key> {
    fn default() -> Self {
        Unique { names: FxHashMap::default(), taken: FxHashMap::default() }
    }
}

impl<Key: Hash + Eq> Unique<Key> {
    fn reserve(&mut self, name: &str) {
        self.taken.insert(name.to_owned(), 1);
    }

    fn is_taken(&self, name: &str) -> bool {
        self.taken.contains_key(name)
    }

    fn name_avoiding(&mut self, key: Key, wanted: &str, avoid: impl Fn(&str) -> bool) -> String {
        if let Some(name) = self.names.get(&key) {
            return name.clone();
        }
        let mut name = wanted.to_owned();
        while self.is_taken(&name) || avoid(&name) {
            let suffix = self.taken.entry(wanted.to_owned()).or_insert(1);
            *suffix += 1;
            name = format!("{wanted}_{suffix}");
        }
        self.reserve(&name);
        self.names.insert(key, name.clone());
        name
    }

    fn name(&mut self, key: Key, wanted: &str) -> String {
        self.name_avoiding(key, wanted, |_| false)
    }

    /// How to mention an item of the library, given the names that the user's items have taken.
    fn library_name(&self, module: &str, name: &str) -> String {
        if module == PRELUDE && !self.is_taken(name) { name.to_owned() } else { format!("{module}.{name}") }
    }
}

pub struct Names<'a> {
    program: &'a Program,
    datas: Unique<DataId>,
    constructors: Unique<(DataId, u32)>,
    globals: Unique<GlobalId>,
    /// The prelude's functions, which no local may shadow.
    predefined: Vec<&'a str>,
    locals: Unique<LocalId>,
    variables: Unique<Binder>,
}

impl<'a> Names<'a> {
    pub fn new(program: &'a Program) -> Names<'a> {
        let prelude = program.globals.values().filter(|global| global.library && global.module == PRELUDE);
        let predefined = prelude.map(|global| global.name.as_str()).chain(["fail", "show", "_"]).collect();
        let (datas, constructors, globals, locals, variables) = Default::default();
        let mut names = Names { program, datas, constructors, globals, predefined, locals, variables };
        Builtin::ALL.iter().for_each(|builtin| names.datas.reserve(builtin.name()));
        names.globals.reserve("_");
        // The main file's items go first, and so keep their names.
        for in_main in [true, false] {
            for (id, data) in
                program.datas.iter().filter(|(_, data)| !data.library && data.module.is_empty() == in_main)
            {
                names.data(id);
                (0..data.constructors.len() as u32).for_each(|tag| drop(names.constructor(id, tag)));
            }
            for (id, _) in program
                .globals
                .iter()
                .filter(|(_, global)| !global.library && global.module.is_empty() == in_main)
            {
                names.global(id);
            }
            names.globals.reserve("main");
        }
        names
    }

    /// Locals and variables need to differ only within an item.
    pub fn begin_item(&mut self) {
        (self.locals, self.variables) = Default::default();
    }

    pub fn data(&mut self, id: DataId) -> String {
        let data = &self.program.datas[id];
        if data.library {
            self.datas.library_name(&data.module, &data.name)
        } else {
            self.datas.name(id, &data.name)
        }
    }

    /// The name of the library's type that stands for a reference to `contents`, if there is one.
    pub fn reference_type(&mut self, contents: &Type) -> Option<String> {
        let program = self.program;
        let name = match *contents.kind() {
            TypeKind::Builtin(builtin, ..) => reference_type("", builtin.name()),
            TypeKind::Data(id, ..) if program.datas[id].library => {
                reference_type(&program.datas[id].module, &program.datas[id].name)
            }
            _ => None,
        }?;
        let (id, _) = program.datas.iter().find(|(_, data)| data.library && data.name == name)?;
        Some(self.data(id))
    }

    pub fn constructor(&mut self, id: DataId, tag: u32) -> String {
        let data = &self.program.datas[id];
        let name = &data.constructors[tag as usize].name;
        if data.library {
            self.constructors.library_name(&data.module, name)
        } else {
            self.constructors.name((id, tag), name)
        }
    }

    pub fn global(&mut self, id: GlobalId) -> String {
        let global = &self.program.globals[id];
        if global.library {
            self.globals.library_name(&global.module, &global.name)
        } else {
            self.globals.name(id, &global.name)
        }
    }

    pub fn predefined(&self, name: &str) -> String {
        self.globals.library_name(PRELUDE, name)
    }

    pub fn local(&mut self, id: LocalId) -> String {
        let is_global = |name: &str| self.globals.is_taken(name) || self.predefined.contains(&name);
        self.locals.name_avoiding(id, &self.program.locals[id].name, is_global)
    }

    pub fn variable(&mut self, binder: Binder) -> String {
        let name = match binder {
            Binder::Loc(var) => &self.program.loc_vars[var].name,
            Binder::Type(var) => &self.program.ty_vars[var].name,
        };
        self.variables.name(binder, name)
    }
}
