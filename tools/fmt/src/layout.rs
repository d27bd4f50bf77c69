//! Chooses line breaks for a stream of text and groups, after Oppen, "Prettyprinting", in linear time.
//!
//! A group goes on one line if it fits there together with what follows it up to the next possible break.
//! Otherwise each of its own breaks starts a line.

const WIDTH: usize = 100;
const INDENT: usize = 2;
/// Deeper code is not indented further, which keeps the output linear in the input.
const MAX_INDENT: usize = 60;

#[derive(Clone, Copy, Debug)]
pub enum Op<'a> {
    Text(&'a str),
    Space,
    /// Where its group is on one line, it is a space or nothing.
    Break {
        spaced: bool,
    },
    /// Always starts a line, and so breaks all the groups around it.
    NewLine {
        after_blank: bool,
    },
    /// It is the last thing on its line.
    Comment(&'a str),
    /// With `broken`, the group takes several lines even if it would fit.
    Open {
        broken: bool,
    },
    Close,
    Indent,
    /// A space if the text up to the next possible break fits. Else it starts a line and indents.
    Hang,
    /// Ends an `Indent` or a `Hang`.
    Dedent,
}

impl Op<'_> {
    fn flat_width(self) -> usize {
        match self {
            Op::Text(text) if !text.contains('\n') => text.chars().count(),
            Op::Text(_) | Op::NewLine { .. } | Op::Comment(_) | Op::Open { broken: true } => WIDTH + 1,
            Op::Space | Op::Hang | Op::Break { spaced: true } => 1,
            Op::Break { spaced: false }
            | Op::Open { broken: false }
            | Op::Close
            | Op::Indent
            | Op::Dedent => 0,
        }
    }
}

/// For each `Open` and `Hang`, the room that it needs on the current line.
fn measure(ops: &[Op]) -> Vec<usize> {
    let mut needs = vec![0; ops.len()];
    // Going backwards: the flat width of all that follows, and that up to the next possible break.
    let (mut remaining, mut until_break, mut closes) = (0, 0, Vec::new());
    for (index, &op) in ops.iter().enumerate().rev() {
        remaining += op.flat_width();
        match op {
            Op::Close => closes.push((remaining, until_break)),
            Op::Open { .. } => {
                needs[index] = closes.pop().map_or(0, |(after, following)| remaining - after + following)
            }
            Op::Hang => needs[index] = 1 + std::mem::take(&mut until_break),
            Op::Break { .. } | Op::NewLine { .. } | Op::Comment(_) => until_break = 0,
            Op::Text(text) if let Some((line, _)) = text.split_once('\n') => {
                until_break = line.trim_end_matches('\r').chars().count()
            }
            _ => until_break += op.flat_width(),
        }
    }
    needs
}

/// Spaces and line ends wait for the text after them, so that they never double and never trail.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    #[default]
    None,
    Space,
    Line,
    BlankLine,
}

#[derive(Default)]
struct Output {
    text: String,
    column: usize,
    gap: Gap,
    indent: usize,
}

impl Output {
    fn widen(&mut self, gap: Gap) {
        self.gap = self.gap.max(gap);
    }

    fn next_column(&self) -> usize {
        match self.gap {
            Gap::None => self.column,
            Gap::Space => self.column + 1,
            Gap::Line | Gap::BlankLine => self.indent.min(MAX_INDENT),
        }
    }

    fn write(&mut self, text: &str) {
        if !self.text.is_empty() {
            self.column = self.next_column();
            match self.gap {
                Gap::None => {}
                Gap::Space => self.text.push(' '),
                Gap::Line | Gap::BlankLine => {
                    self.text.push_str(if self.gap == Gap::Line { "\n" } else { "\n\n" });
                    self.text.extend(std::iter::repeat_n(' ', self.column));
                }
            }
        }
        self.gap = Gap::None;
        for (index, line) in text.lines().enumerate() {
            if index > 0 {
                self.text.push('\n');
                self.column = 0;
            }
            self.text.push_str(line);
            self.column += line.chars().count();
        }
    }
}

pub fn render(ops: &[Op]) -> String {
    let (mut output, mut flat_groups, mut indents) = (Output::default(), Vec::new(), Vec::new());
    for (&op, need) in ops.iter().zip(measure(ops)) {
        let is_flat = flat_groups.last() == Some(&true);
        let fits = is_flat || output.next_column() + need <= WIDTH;
        match op {
            Op::Text(text) => output.write(text),
            Op::Space => output.widen(Gap::Space),
            Op::Break { spaced } if is_flat => output.widen(if spaced { Gap::Space } else { Gap::None }),
            Op::Break { .. } | Op::NewLine { after_blank: false } => output.widen(Gap::Line),
            Op::NewLine { after_blank: true } => output.widen(Gap::BlankLine),
            Op::Comment(text) => {
                output.widen(Gap::Space);
                output.write(text);
                output.widen(Gap::Line);
            }
            Op::Open { .. } => flat_groups.push(fits),
            Op::Close => drop(flat_groups.pop()),
            Op::Hang if fits && output.gap < Gap::Line => {
                indents.push(output.indent);
                output.widen(Gap::Space);
            }
            Op::Indent | Op::Hang => {
                indents.push(output.indent);
                output.indent += INDENT;
                output.widen(if matches!(op, Op::Hang) { Gap::Line } else { Gap::None });
            }
            Op::Dedent => output.indent = indents.pop().unwrap_or(0),
        }
    }
    if !output.text.is_empty() {
        output.text.push('\n');
    }
    output.text
}
