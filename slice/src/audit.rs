//! The boundary as a reviewer wants to see it: what a client can call, and what the server hands out unsealed.

use std::collections::{BTreeMap, BTreeSet};

use rpcc_abi::schema::migrated_store;
use rpcc_abi::{Prim, Tier};
use rpcc_frontend::Span;
use rpcc_frontend::core::{Builtin, DataRole};
use rpcc_mono::ir::{ExprId, ExprKind, Instance, VarId};
use rpcc_mono::types::{Data, Head, Loc, Sort, Ty, Types};
use rustc_hash::FxHashSet;

use crate::analysed::Analysed;
use crate::analysis::captures::{display_name, instance_name};
use crate::analysis::flow::Site;
use crate::describe;

/// Everything is sorted by name, so that moving code about changes only the spans.
pub struct Audit {
    pub entries: Vec<Entry>,
    pub disclosures: Vec<Disclosure>,
    pub shared: Vec<SharedConstant>,
    /// The types of the functions that the client watches. With any, the server lets a client watch what it can call.
    pub watched: BTreeSet<String>,
    pub migrations: Vec<Migration>,
    /// The definitions of the program's data types that can cross.
    pub types: BTreeMap<String, String>,
}

/// A server function that any client can call, with arguments, captures and computed bindings of its choosing.
pub struct Entry {
    pub name: String,
    pub span: Span,
    pub ty: String,
    pub captures: Vec<Variable>,
    pub computed: Vec<String>,
    /// The tiers that the server accepts for each dynamic location.
    pub locations: Vec<(String, Vec<Tier>)>,
}

/// A constant of the program's, other than a function, that both tiers name. Each holds all of it before optimising.
pub struct SharedConstant {
    pub name: String,
    pub ty: String,
    pub span: Span,
}

/// A `migrate` item, which may rewrite all of its store when a server starts.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Migration {
    pub store: String,
    /// That of its function.
    pub ty: String,
    pub span: Span,
}

pub struct Variable {
    pub name: String,
    pub ty: String,
}

/// A server value that a client can read, but for any server function, reference or seal inside it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Disclosure {
    pub function: String,
    pub route: Route,
    pub ty: String,
    pub span: Span,
    /// The types of the server's streams in it, which a client can read to their ends. They are listed only for a
    /// program that scans a store, where that may be far more than was meant.
    pub streams: Vec<String>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Route {
    /// The result of an entry point.
    Result,
    /// An argument of a `call`.
    Argument,
    /// This variable, in a client lambda that the server builds.
    Capture(String),
}

struct Auditor<'a> {
    analysed: &'a Analysed,
    types: Types,
    disclosures: Vec<Disclosure>,
    crossing: Vec<Ty>,
    scans_store: bool,
}

impl Analysed {
    pub fn audit(&self, position: &dyn Fn(Span) -> String) -> Audit {
        let (_, [_, server]) = self.drafts(position);
        let mut auditor = Auditor {
            analysed: self,
            types: self.program.types.clone(),
            disclosures: Vec::new(),
            crossing: Vec::new(),
            scans_store: self.flow.prims.iter().any(|site| {
                matches!(
                    self.program.exprs[site.expr].kind,
                    ExprKind::Prim(Prim::TableNext | Prim::IndexNextCount, _)
                )
            }),
        };
        let mut entries: Vec<Entry> =
            describe::entries(&server).iter().map(|(lambda, reads)| auditor.entry(*lambda, reads)).collect();
        entries.sort_by(|a, b| (&a.name, &a.ty, a.span).cmp(&(&b.name, &b.ty, b.span)));
        for (&lambda, _) in self.flow.functions.iter().filter(|(_, function)| function.is_callback) {
            self.functions[&lambda].captures.iter().for_each(|&var| auditor.capture(lambda, var));
        }
        for &(site, index) in self.flow.crossings.iter().filter(|(site, _)| site.tier == Tier::Server) {
            auditor.argument(site, index);
        }
        let watched = self.flow.watches.iter().filter_map(|site| match &self.program.exprs[site.expr].kind {
            ExprKind::Prim(_, args) => Some(auditor.show(self.program.exprs[args[0]].ty)),
            _ => None,
        });
        let (watched, types) = (watched.collect(), auditor.definitions());
        auditor.disclosures.sort();
        auditor.disclosures.dedup();
        Audit {
            entries,
            disclosures: auditor.disclosures,
            shared: self.shared_constants(),
            migrations: self.migrations(),
            watched,
            types,
        }
    }

    fn migrations(&self) -> Vec<Migration> {
        let migration = |item: &Instance| {
            let store = migrated_store(&item.name)?.to_owned();
            Some(Migration { store, ty: self.program.types.show(item.ty), span: item.span })
        };
        let mut all: Vec<Migration> = self.program.instances.values().filter_map(migration).collect();
        all.sort();
        all
    }

    fn shared_constants(&self) -> Vec<SharedConstant> {
        let Analysed { program, flow, .. } = self;
        // The tiers may hold different instances of one constant.
        let [client, server] = Tier::BOTH.map(|tier| {
            let is_held = |instance: &&Instance| {
                let is_data = !instance.library && program.types.arrows(instance.ty).next().is_none();
                is_data && instance.body.and_then(|body| flow.functions.get(&body)?.sets(tier)).is_some()
            };
            let held = program.instances.values().filter(is_held);
            held.map(|instance| ((&instance.name, instance.span), instance.ty)).collect::<BTreeMap<_, _>>()
        });
        let shared = client.into_iter().filter(|(constant, _)| server.contains_key(constant));
        shared
            .map(|((name, span), ty)| SharedConstant { name: name.clone(), ty: program.types.show(ty), span })
            .collect()
    }
}

impl Auditor<'_> {
    fn name(&self, lambda: ExprId) -> String {
        let Analysed { program, flow, functions, .. } = self.analysed;
        display_name(program, flow.functions[&lambda].instance, &functions[&lambda])
    }

    fn show(&mut self, ty: Ty) -> String {
        self.crossing.push(ty);
        self.types.show(ty)
    }

    fn disclose(&mut self, function: String, route: Route, ty: Ty, span: Span) {
        let streams = if self.scans_store { self.streams(ty) } else { Vec::new() };
        let ty = self.show(ty);
        self.disclosures.push(Disclosure { function, route, ty, span, streams });
    }

    /// The server's streams that the holder of a value can get at, by taking it apart and calling its functions.
    fn streams(&mut self, ty: Ty) -> Vec<String> {
        let (mut pending, mut seen, mut streams) = (vec![ty], FxHashSet::default(), BTreeSet::new());
        while let Some(ty) = pending.pop() {
            let node = self.types.node(ty).clone();
            match node.head {
                _ if !seen.insert(ty) => {}
                Head::Builtin(Builtin::Sealed) => {}
                Head::Fun => pending.extend(node.args.last()),
                Head::Data(data) => {
                    let Data { module, name, .. } = &self.types.datas[data];
                    if (&**module, &**name) == ("Stream", "Stream")
                        && node.locs[..] != [Loc::Tier(Tier::Client)]
                    {
                        streams.insert(self.types.show(ty));
                    }
                    // A nested type has ever more instances, which one stands for.
                    let representative = self.types.representative(ty);
                    pending.extend(self.types.all_fields(representative));
                    pending.extend(node.args.iter().filter(|_| representative != ty));
                }
                _ => pending.extend(node.args),
            }
        }
        streams.into_iter().collect()
    }

    fn entry(&mut self, lambda: ExprId, computed: &[String]) -> Entry {
        let Analysed { program, flow, functions, .. } = self.analysed;
        let (function, info, expr) = (&flow.functions[&lambda], &functions[&lambda], &program.exprs[lambda]);
        let instance = function.instance.map(|instance| &program.instances[instance]);
        let span = instance
            .filter(|instance| instance.body == Some(lambda))
            .map_or(expr.span, |instance| instance.span);
        if let ExprKind::Lam { body, .. } = expr.kind {
            self.disclose(self.name(lambda), Route::Result, program.exprs[body].ty, span);
        }
        let allowed = |var| function.entry.iter().flat_map(|sets| sets.get(var).iter()).collect();
        let locations = info.locs.iter().filter(|&&var| program.types.sort(var) == Sort::Location);
        let locations = locations.map(|&var| (program.types.loc_names[var].clone(), allowed(var))).collect();
        let captures = info.captures.iter().map(|&var| &program.vars[var]);
        let captures =
            captures.map(|var| Variable { name: var.name.clone(), ty: self.show(var.ty) }).collect();
        Entry {
            name: self.name(lambda),
            span,
            ty: self.show(expr.ty),
            captures,
            computed: computed.to_vec(),
            locations,
        }
    }

    fn capture(&mut self, lambda: ExprId, var: VarId) {
        let program = &self.analysed.program;
        let var = &program.vars[var];
        self.disclose(
            self.name(lambda),
            Route::Capture(var.name.clone()),
            var.ty,
            program.exprs[lambda].span,
        );
    }

    fn argument(&mut self, site: Site, index: usize) {
        let program = &self.analysed.program;
        if let ExprKind::App { args, .. } = &program.exprs[site.expr].kind {
            self.disclose(
                instance_name(program, site.instance),
                Route::Argument,
                program.exprs[args[index]].ty,
                site.blame,
            );
        }
    }

    fn definitions(&mut self) -> BTreeMap<String, String> {
        let (mut seen, mut definitions) = (FxHashSet::default(), BTreeMap::new());
        while let Some(ty) = self.crossing.pop() {
            if !seen.insert(ty) {
                continue;
            }
            match self.types.head(ty) {
                Head::Builtin(Builtin::Sealed) => {}
                // A nested type has ever more instances, so one definition stands for those at boxed arguments.
                Head::Data(_) if self.types.representative(ty) != ty => {
                    let representative = self.types.representative(ty);
                    self.crossing.extend(self.types.node(ty).args.iter().chain([&representative]));
                }
                Head::Data(data)
                    if matches!(self.types.datas[data].role, DataRole::Plain | DataRole::Map) =>
                {
                    let constructors =
                        (0..).zip(self.types.datas[data].constructors.clone()).map(|(tag, constructor)| {
                            let fields = self.types.fields(ty, tag);
                            let fields = fields.iter().enumerate().map(|(index, &field)| {
                                match constructor.labels.get(index) {
                                    Some(label) => format!("{label} : {}", self.show(field)),
                                    None => self.show(field),
                                }
                            });
                            let fields = fields.collect::<Vec<_>>().join(", ");
                            if fields.is_empty() {
                                constructor.name
                            } else {
                                format!("{}({fields})", constructor.name)
                            }
                        });
                    let definition = constructors.collect::<Vec<_>>().join(" | ");
                    definitions.insert(self.types.show(ty), definition);
                }
                _ => self.crossing.extend(&self.types.node(ty).args),
            }
        }
        definitions
    }
}
