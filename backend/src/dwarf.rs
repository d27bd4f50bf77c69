//! Debugging information: a name for each function, and a line of the source for each stretch of its code.

use cranelift_object::ObjectProduct;
use cranelift_object::object::write::{Relocation, StandardSection};
use cranelift_object::object::{
    BinaryFormat, RelocationEncoding, RelocationFlags, RelocationKind, SectionKind,
};
use gimli::write::{
    self, Address, AttributeValue, DwarfUnit, EndianVec, LineProgram, LineString, RelocateWriter,
    RelocationTarget, Sections,
};
use gimli::{Encoding, Format, LineEncoding, LittleEndian};
use rustc_hash::FxHashMap;

use crate::compile::Compiled;
use crate::func_key::FuncKey;
use crate::prepare::Prepared;
use crate::symbols::Symbols;

const ENCODING: Encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 8 };

/// The paths start at the project, and the object must not depend on where that is.
const FOLDER: &str = ".";

#[derive(Clone)]
struct Section {
    bytes: EndianVec<LittleEndian>,
    relocations: Vec<write::Relocation>,
}

impl RelocateWriter for Section {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: write::Relocation) {
        self.relocations.push(relocation);
    }
}

/// Apple's linker leaves DWARF in the objects, which a build does not keep. So only ELF gets any.
pub(crate) fn add(
    product: &mut ObjectProduct,
    prepared: &Prepared,
    symbols: &Symbols,
    compiled: &[Compiled],
) {
    if product.object.format() != BinaryFormat::Elf {
        return;
    }
    let (module, text) = (&prepared.module, |text: &str| LineString::String(text.into()));
    let in_text = |offset: u64| Address::Symbol { symbol: 0, addend: offset as i64 };
    let mut dwarf = DwarfUnit::new(ENCODING);
    let mut lines = LineProgram::new(
        ENCODING,
        LineEncoding::default(),
        text(FOLDER),
        None,
        text(module.tier.name()),
        None,
    );
    let (root, mut end) = (dwarf.unit.root(), 0);
    for (key, code) in symbols.keys.iter().zip(compiled) {
        let FuncKey::Function(id) = *key else { continue };
        let start = product.object.symbol(product.function_symbol(symbols.id(key))).value;
        let (function, length) = (&module.functions[id], code.bytes.len() as u64);
        end = end.max(start + length);
        let entry = dwarf.unit.add(root, gimli::DW_TAG_subprogram);
        let entry = dwarf.unit.get_mut(entry);
        entry.set(gimli::DW_AT_name, AttributeValue::String(source_name(&function.name).into()));
        entry.set(gimli::DW_AT_low_pc, AttributeValue::Address(in_text(start)));
        entry.set(gimli::DW_AT_high_pc, AttributeValue::Udata(length));

        let stretches = code.calls.as_chunks().0.iter().map(|&[start, _, position]| (start, position));
        let rows = [(0, prepared.position(function.span))].into_iter().chain(stretches);
        let mut rows = rows
            .filter_map(|(offset, index)| {
                Some((offset, place(module.descriptor.positions.get(index as usize)?)?))
            })
            .peekable();
        if rows.peek().is_none() {
            continue;
        }
        lines.begin_sequence(Some(in_text(start)));
        let mut is_in_prologue = true;
        for (offset, (file, line, column)) in rows {
            let file = lines.add_file(text(file), lines.default_directory(), None);
            let row = lines.row();
            (row.address_offset, row.file, row.line, row.column) = (offset.into(), file, line, column);
            row.prologue_end = offset > 0 && std::mem::take(&mut is_in_prologue);
            lines.generate_row();
        }
        lines.end_sequence(length);
    }
    dwarf.unit.line_program = lines;
    let unit = dwarf.unit.get_mut(root);
    unit.set(gimli::DW_AT_producer, AttributeValue::String("rpcc".into()));
    unit.set(gimli::DW_AT_name, AttributeValue::String(module.tier.name().into()));
    unit.set(gimli::DW_AT_comp_dir, AttributeValue::String(FOLDER.into()));
    unit.set(gimli::DW_AT_low_pc, AttributeValue::Address(in_text(0)));
    unit.set(gimli::DW_AT_high_pc, AttributeValue::Udata(end));
    emit(product, &mut dwarf);
}

fn emit(product: &mut ObjectProduct, dwarf: &mut DwarfUnit) {
    let mut sections =
        Sections::new(Section { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() });
    dwarf.write(&mut sections).expect("the unit refers only to its own parts");
    let (object, mut added, mut relocations) = (&mut product.object, FxHashMap::default(), Vec::new());
    let _ = sections.for_each(|id, Section { bytes, relocations: own }| {
        if !bytes.slice().is_empty() {
            let section = object.add_section(Vec::new(), id.name().into(), SectionKind::Debug);
            object.append_section_data(section, bytes.slice(), 1);
            added.insert(id, section);
            relocations.extend(own.iter().map(|&relocation| (section, relocation)));
        }
        Ok::<(), ()>(())
    });
    for (section, write::Relocation { offset, size, target, addend, .. }) in relocations {
        let target = match target {
            RelocationTarget::Section(id) => added[&id],
            RelocationTarget::Symbol(_) => object.section_id(StandardSection::Text),
        };
        let (kind, encoding) = (RelocationKind::Absolute, RelocationEncoding::Generic);
        let (symbol, flags) =
            (object.section_symbol(target), RelocationFlags::Generic { kind, encoding, size: size * 8 });
        object
            .add_relocation(section, Relocation { offset: offset as u64, symbol, addend, flags })
            .expect("ELF has absolute relocations of these sizes");
    }
}

/// The parts of `file:line:column`.
fn place(position: &str) -> Option<(&str, u64, u64)> {
    let (rest, column) = position.rsplit_once(':')?;
    let (file, line) = rest.rsplit_once(':')?;
    Some((file, line.parse().ok()?, column.parse().ok()?))
}

/// A function's name without its instance's arguments, so that one breakpoint stops in every instance.
fn source_name(name: &str) -> String {
    let Some((binding, arguments)) = name.split_once(' ') else { return name.to_owned() };
    let is_inner = |part: &&str| !part.starts_with(char::is_uppercase) && !part.contains([' ', ')', '}']);
    let inner: Vec<&str> = arguments.split('.').skip(1).collect();
    let first = inner.iter().rposition(|part| !is_inner(part)).map_or(0, |last| last + 1);
    [&[binding], &inner[first..]].concat().join(".")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_name_loses_its_arguments_and_keeps_its_inner_parts() {
        let names = ["Cart.total", "f {server} @Int", "List.map {client} @Cart.Item.λ.k1", "g @(A.B, Int)"];
        assert_eq!(names.map(super::source_name), ["Cart.total", "f", "List.map.λ.k1", "g"]);
    }
}
