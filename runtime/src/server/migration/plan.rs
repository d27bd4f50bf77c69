//! What a database lacks for this program: which stores to convert, and which indexes to build.

use std::cell::OnceCell;
use std::sync::LazyLock;

use rpcc_abi::schema::{Fit, Head, Schema, migrated_store};
use sha2::{Digest, Sha256};

use super::advice;
use super::rows::Destination;
use super::switch::Switch;
use crate::library::random;
use crate::server::Server;
use crate::server::state::catalog::{Catalog, Declared};
use crate::server::state::schema::graph;
use crate::value::failure::{Failure, Outcome};
use crate::value::program::Program;
use crate::value::types::{Kind, Type};

pub struct Plan<'p> {
    pub passes: Vec<Pass<'p>>,
    pub switch: Switch,
    /// What the passes read and write.
    outline: String,
    identity: OnceCell<String>,
}

/// One reading of all the rows of a store.
pub struct Pass<'p> {
    pub store: &'p Declared,
    pub migration: Option<Migration>,
    pub destination: Destination<'p>,
}

/// A `migrate` item.
pub struct Migration {
    /// The binding that has its function.
    pub global: usize,
    /// Those of the old type, as in [`Declared::arguments`].
    pub arguments: Vec<Type>,
    /// Whether its function takes, and whether it gives, a `Vector` or the like: the reference and not its content.
    pub takes_reference: bool,
    pub gives_reference: bool,
}

impl<'p> Plan<'p> {
    /// Fails with what to write, if a store has a type that the program cannot read.
    pub fn new(server: &Server, stores: &'p [Declared], catalog: &Catalog) -> Outcome<Plan<'p>> {
        let (mut passes, mut switch, mut outline) = (Vec::new(), Switch::default(), String::new());
        let mut refused = Vec::new();
        for store in stores {
            let fit = catalog.fit(store);
            let mut migration = None;
            if fit.is_some_and(|fit| fit < Fit::Grown) {
                let stored = catalog.schema(store.name, None);
                migration = stored.and_then(|stored| Migration::find(server.program, store, &stored));
                refused.extend(migration.is_none().then_some(store));
            }
            let destination = match migration {
                Some(_) => Destination::for_all(store),
                None => Destination::for_indexes(store, catalog),
            };
            switch.add(catalog, &destination);
            if fit.is_some() && destination.spaces().next().is_some() {
                outline +=
                    &format!("{:?}", (&catalog.types[store.name], Vec::from_iter(destination.spaces())));
                passes.push(Pass { store, migration, destination });
            }
        }
        if !refused.is_empty() {
            return Err(Failure::new(advice::refusal(&refused, catalog)));
        }
        Ok(Plan { passes, switch, outline, identity: OnceCell::new() })
    }

    pub fn is_needed(&self) -> bool {
        !self.passes.is_empty() || !self.switch.is_optional()
    }

    /// The same for two servers only if they write the same rows. That takes the same code, with all that it calls.
    pub fn identity(&self) -> &str {
        static BUILD: LazyLock<Sha256> = LazyLock::new(|| {
            let executable = std::env::current_exe().and_then(std::fs::read);
            Sha256::new_with_prefix(executable.unwrap_or_else(|_| random::bytes::<16>().into()))
        });
        self.identity.get_or_init(|| {
            let digest = BUILD.clone().chain_update(&self.outline).finalize();
            rpcc_pure::bytes::to_hex(&digest[..16])
        })
    }
}

impl Pass<'_> {
    pub fn title(&self) -> String {
        let indexes: Vec<_> = self.destination.indexes.iter().map(|(index, _)| index.name).collect();
        match (&self.migration, &indexes[..]) {
            (Some(_), _) => format!("converting `{}`", self.store.name),
            (None, [only]) => format!("building the index `{only}`"),
            (None, several) => format!("building the indexes `{}`", several.join("`, `")),
        }
    }
}

impl Migration {
    /// The item whose old type the stored one fits best.
    fn find(program: &'static Program, store: &Declared, stored: &Schema) -> Option<Migration> {
        let head = &store.schema.root().head;
        let globals = 0..program.descriptor.globals.len();
        let items = globals.filter(|&global| migrated_store(program.global_name(global)) == Some(store.name));
        let fits = items.map(|global| Migration::new(program, store, global)).map(|migration| {
            (stored.fit(&graph::of(program, head.clone(), &migration.arguments)), migration)
        });
        let best = fits.filter(|(fit, _)| *fit > Fit::Different).max_by_key(|(fit, _)| *fit);
        best.map(|(_, migration)| migration)
    }

    fn new(program: &'static Program, store: &Declared, global: usize) -> Migration {
        let function = program.closed_type(&program.descriptor.globals[global].binding.ty);
        let mut arguments: Vec<Type> = program.arrows(function).map(|arrow| arrow.param).collect();
        let gives_reference = matches!(program.kind(program.applied(function, 1)), Kind::Ref { .. });
        let mut takes_reference = false;
        if store.is_managed {
            arguments.insert(0, store.arguments[0]);
        } else if let (Head::Ref, Kind::Ref { content, .. }) =
            (&store.schema.root().head, program.kind(arguments[0]))
        {
            (arguments[0], takes_reference) = (content, true);
        }
        Migration { global, arguments, takes_reference, gives_reference }
    }
}
