//! Splits code into tokens, so that a word in a string or a comment is not taken for a name.

use ohmic_grammar::Span;

pub(crate) struct Token<'s> {
    pub kind: Kind,
    /// A name or a sign as it is written; empty for any other token.
    pub text: &'s str,
    pub span: Span,
    pub starts_line: bool,
}

pub(crate) enum Kind {
    Name,
    Sign,
    String(String),
    Number(f64),
    /// A regular expression, or a literal that is not worth reading.
    Other,
}

/// The signs of several characters, each before those that it starts with.
const SIGNS: &str = ">>>= === !== ... **= <<= >>= >>> &&= ||= ??= \
    == != <= >= => && || ?? ++ -- += -= *= /= %= &= |= ^= << >> **";

struct Lexer<'s> {
    text: &'s str,
    offset: usize,
    tokens: Vec<Token<'s>>,
    /// For each open brace, whether it is the `${` of a template.
    braces: Vec<bool>,
    starts_line: bool,
}

/// The tokens of the block of code at `span`, without its braces. The template `` `a${b}` `` gives
/// those of `("a" + (b) + "")`.
pub(crate) fn tokenize(text: &str, span: Span) -> Vec<Token<'_>> {
    let code = text[span.range()].strip_prefix('{').and_then(|it| it.strip_suffix('}'));
    let margin = usize::from(code.is_some());
    let (text, offset) = (&text[..span.end() - margin], span.start() + margin);
    let mut lexer =
        Lexer { text, offset, tokens: Vec::new(), braces: Vec::new(), starts_line: false };
    while let Some(first) = lexer.rest().chars().next() {
        lexer.step(first);
    }
    lexer.tokens
}

impl<'s> Lexer<'s> {
    fn step(&mut self, first: char) {
        let (rest, start) = (self.rest(), self.offset);
        match first {
            _ if first.is_whitespace() => self.skip(first.len_utf8()),
            '/' if rest.starts_with("//") => {
                self.skip(rest.find(['\n', '\r']).unwrap_or(rest.len()))
            }
            '/' if rest.starts_with("/*") => {
                self.skip(rest[2..].find("*/").map_or(rest.len(), |end| end + 4));
            }
            '/' if self.expects_operand() => {
                self.offset += pattern_length(rest);
                self.push(Kind::Other, "", start);
            }
            '"' | '\'' => self.string(first),
            '`' => {
                self.signs(&["("]);
                self.template();
            }
            '}' if self.braces.pop() == Some(true) => {
                self.signs(&[")", "+"]);
                self.template();
            }
            '0'..='9' => {
                let digits = self.take(|it| is_name_part(it) || it == '.');
                // With a zero before them, digits may be octal.
                let is_decimal = !digits.starts_with('0') || digits == "0";
                let number = digits.parse().ok().filter(|_| is_decimal);
                self.push(number.map_or(Kind::Other, Kind::Number), "", start);
            }
            _ if is_name_part(first) => {
                let name = self.take(is_name_part);
                self.push(Kind::Name, name, start);
            }
            _ => {
                let sign = SIGNS.split(' ').find(|&sign| rest.starts_with(sign));
                self.offset += sign.map_or(first.len_utf8(), str::len);
                self.braces.extend((first == '{').then_some(false));
                self.push(Kind::Sign, &self.text[start..self.offset], start);
            }
        }
    }

    fn template(&mut self) {
        self.string('`');
        if self.rest().starts_with("${") {
            self.signs(&["+", "("]);
            self.offset += 2;
            self.braces.push(true);
        } else {
            self.signs(&[")"]);
        }
    }

    /// Reads from an opening character to `quote`, or in a template to `${`.
    fn string(&mut self, quote: char) {
        let (start, mut value) = (self.offset, Some(Vec::new()));
        self.offset += 1;
        while !(quote == '`' && self.rest().starts_with("${")) {
            let units = match self.next() {
                Some(character) if character == quote => break,
                Some('\\') => self.escape(),
                Some('\r') if self.rest().starts_with('\n') => continue,
                Some(character) if character != '\n' || quote == '`' => Some(units(character)),
                _ => return self.push(Kind::Other, "", start),
            };
            value = value.zip(units).map(|(mut value, units)| {
                value.extend(units);
                value
            });
        }
        let value = value.and_then(|units| String::from_utf16(&units).ok());
        self.push(value.map_or(Kind::Other, Kind::String), "", start);
    }

    /// The UTF-16 code units that an escape stands for.
    fn escape(&mut self) -> Option<Vec<u16>> {
        let (letter, rest) = (self.next()?, self.rest());
        let (digits, length) = match letter {
            'x' => (rest.get(..2)?, 2),
            'u' if rest.starts_with('{') => {
                let end = rest.bytes().take(10).position(|byte| byte == b'}')?;
                (&rest[1..end], end + 1)
            }
            'u' => (rest.get(..4)?, 4),
            '0' if !rest.starts_with(|it: char| it.is_ascii_digit()) => return Some(vec![0]),
            '0'..='9' | '\r' | '\n' | '\u{2028}' | '\u{2029}' => return None,
            _ => {
                let control = "bfnrtv".find(letter).map(|index| b"\x08\x0C\n\r\t\x0B"[index]);
                return Some(units(control.map_or(letter, char::from)));
            }
        };
        let point = u32::from_str_radix(digits, 16).ok()?;
        self.offset += length;
        u16::try_from(point).ok().map(|unit| vec![unit]).or(char::from_u32(point).map(units))
    }

    /// Whether a `/` here would start a regular expression, and not divide.
    fn expects_operand(&self) -> bool {
        self.tokens.last().is_none_or(|last| match last.kind {
            Kind::Name => matches!(last.text, "return" | "case" | "typeof" | "else"),
            Kind::Sign => !matches!(last.text, ")" | "]" | "}" | "++" | "--"),
            _ => false,
        })
    }

    fn rest(&self) -> &'s str {
        &self.text[self.offset..]
    }

    fn next(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|character| self.offset += character.len_utf8())
    }

    fn take(&mut self, belongs: fn(char) -> bool) -> &'s str {
        let rest = self.rest();
        let length = rest.len() - rest.trim_start_matches(belongs).len();
        self.offset += length;
        &rest[..length]
    }

    fn skip(&mut self, length: usize) {
        self.starts_line |= self.rest()[..length].contains(['\n', '\r']);
        self.offset += length;
    }

    fn signs(&mut self, signs: &[&'static str]) {
        signs.iter().for_each(|sign| self.push(Kind::Sign, sign, self.offset));
    }

    fn push(&mut self, kind: Kind, text: &'s str, start: usize) {
        let starts_line = std::mem::take(&mut self.starts_line);
        self.tokens.push(Token { kind, text, span: Span::new(start, self.offset), starts_line });
    }
}

/// The length of the regular expression that `text` starts with, or else of its line.
fn pattern_length(text: &str) -> usize {
    let (mut is_escaped, mut is_in_class) = (false, false);
    for (offset, byte) in text.bytes().enumerate().skip(1) {
        match byte {
            b'\n' => return offset,
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = true,
            b'[' | b']' => is_in_class = byte == b'[',
            b'/' if !is_in_class => return offset + 1,
            _ => {}
        }
    }
    text.len()
}

fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

fn units(character: char) -> Vec<u16> {
    character.encode_utf16(&mut [0; 2]).to_vec()
}
