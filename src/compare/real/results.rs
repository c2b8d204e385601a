//! Reading the lines that the driver writes.

use std::str::{FromStr, SplitAsciiWhitespace};

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::syntax::parse_number;
use crate::term::{Atom, Cell, Functor, Heap, MAX_ARITY, atoms, functors};

pub enum ResultLine {
    Begin,
    /// The bytes of output before it, the list of the names, and the list of the values.
    Answer(usize, [Cell; 2]),
    Exhausted,
    Stopped,
    Aborted,
    Uncaught(Cell),
}

/// Why a result cannot be read, as the rest of a sentence about the system.
pub type Unreadable = String;

struct ResultReader<'a> {
    words: SplitAsciiWhitespace<'a>,
    heap: &'a mut Heap,
    characters_are_bytes: bool,
    streams: IndexSet<String>,
}

fn cut_off() -> Unreadable {
    "left a result that is cut off".to_owned()
}

pub fn read(line: &str, heap: &mut Heap, characters_are_bytes: bool) -> Result<ResultLine, Unreadable> {
    let mut reader = ResultReader {
        words: line.split_ascii_whitespace(),
        heap,
        characters_are_bytes,
        streams: IndexSet::new(),
    };
    Ok(match reader.word()? {
        "begin" => ResultLine::Begin,
        "answer" => ResultLine::Answer(reader.number()?, [reader.term()?, reader.term()?]),
        "exhausted" => ResultLine::Exhausted,
        "stopped" => ResultLine::Stopped,
        "aborted" => ResultLine::Aborted,
        "uncaught" => ResultLine::Uncaught(reader.term()?),
        "unreadable" if reader.word()? == "program" => return Err("could not load the program".to_owned()),
        "unreadable" => return Err("could not read the goal".to_owned()),
        _ => return Err(cut_off()),
    })
}

impl<'a> ResultReader<'a> {
    fn word(&mut self) -> Result<&'a str, Unreadable> {
        self.words.next().ok_or_else(cut_off)
    }

    fn number<T: FromStr>(&mut self) -> Result<T, Unreadable> {
        self.word()?.parse().map_err(|_| cut_off())
    }

    /// Where characters are bytes, a text is UTF-8 unless the program made it of codes.
    fn text(&mut self) -> Result<String, Unreadable> {
        let codes: Vec<u32> =
            (0..self.number::<usize>()?).map(|_| self.number()).collect::<Result<_, _>>()?;
        let bytes: Option<Vec<u8>> = codes.iter().map(|&code| code.try_into().ok()).collect();
        let decoded =
            bytes.filter(|_| self.characters_are_bytes).and_then(|bytes| String::from_utf8(bytes).ok());
        let text = decoded.or_else(|| codes.into_iter().map(char::from_u32).collect());
        text.ok_or_else(|| "gave a text that is not Unicode".to_owned())
    }

    fn term(&mut self) -> Result<Cell, Unreadable> {
        let (whole, mut variables) = (self.heap.new_var(), FxHashMap::<usize, Cell>::default());
        let mut holes = vec![whole];
        while let Some(hole) = holes.pop() {
            let term = match self.word()? {
                "v" => *variables.entry(self.number()?).or_insert_with(|| self.heap.new_var()),
                "l" => self.compound(functors::CONS, &mut holes),
                "c" => {
                    let arity =
                        Some(self.number()?).filter(|&arity| arity <= MAX_ARITY).ok_or_else(cut_off)?;
                    let kind = self.word()?;
                    let name = self.atomic(kind)?.as_atom().ok_or("gave a compound whose name is no atom")?;
                    self.compound(Functor::new(name, arity), &mut holes)
                }
                kind => self.atomic(kind)?,
            };
            self.heap.bind(hole, term);
        }
        Ok(self.heap.resolve(whole))
    }

    fn compound(&mut self, functor: Functor, holes: &mut Vec<Cell>) -> Cell {
        let term = self.heap.skeleton(functor);
        holes.extend(self.heap.args(term).iter().rev());
        term
    }

    fn atomic(&mut self, kind: &str) -> Result<Cell, Unreadable> {
        Ok(match kind {
            "n" => Cell::NIL,
            "a" => {
                // The context of an error may name the driver, where a user's would name the top level.
                let name = self.text()?;
                Atom::new(if name.starts_with("$catchpole") { "top_level" } else { &name }).into()
            }
            "i" => {
                let integer = parse_number(self.word()?).map_err(|_| cut_off())?;
                self.heap.new_number(&integer.value())
            }
            "f" => {
                let float = self.number().ok().filter(|float: &f64| float.is_finite());
                self.heap.new_float(float.ok_or("gave a float that is not finite")?)
            }
            "s" => {
                let text = self.text()?;
                self.heap.new_string(&text)
            }
            "t" => {
                let name = self.text()?;
                self.heap.compound(atoms::STREAM, &[Cell::count(self.streams.insert_full(name).0)])
            }
            "x" => return Err(format!("gave {}", self.text()?)),
            "cyclic" => return Err("gave a cyclic term".to_owned()),
            "constrained" => return Err("gave a variable with constraints".to_owned()),
            _ => return Err(cut_off()),
        })
    }
}
