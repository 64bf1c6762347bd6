//! Turtle graphics in the typed style: a grammar that is checked at compile time, and an
//! interpreter that does not compile until it handles every case.
//!
//!     cargo run --features macros --example typed -- 'repeat 5 { forward 90 turn right by 144 }'

use std::error::Error;
use std::process::ExitCode;

use ohmic::{Actions, Limits, Node, Operation, Semantics};

ohmic::grammar!(mod turtle = "examples/typed/turtle.ohm");

use turtle::{Command, CommandCase, CommandTurnSide, Program};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Keeps `repeat 1000000000 { .. }` from running for ever.
const MOST_STEPS: usize = 1_000_000;

fn main() -> ExitCode {
    let program = std::env::args().nth(1).unwrap_or("repeat 4 { forward 50 turn left }".into());
    match draw(&program) {
        Ok(path) => println!("{path}"),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

/// The data of an SVG path along the turtle's way.
fn draw(text: &str) -> Result<String> {
    // `Turtle::obey` recurses as deep as commands nest, so the parser bounds that.
    let limits = Limits::default().with_nesting(500);
    let tree = turtle::GRAMMAR.parser().with_start("Program")?.with_limits(limits).parse(text)?;
    let mut turtle = Turtle::new()?;
    for command in Program::try_from(tree.root())?.command() {
        turtle.obey(command)?;
    }
    Ok(turtle.path)
}

struct Turtle {
    semantics: Semantics,
    value: Operation<f64>,
    place: (f64, f64),
    degrees: f64,
    steps: usize,
    path: String,
}

impl Turtle {
    /// Closures evaluate the expressions, since most of their rules only pass a value through.
    fn new() -> Result<Turtle> {
        let actions = Actions::<f64>::new()
            .on("AddExp_plus", |cx, [a, _, b]| Ok(cx.eval(a)? + cx.eval(b)?))
            .on("AddExp_minus", |cx, [a, _, b]| Ok(cx.eval(a)? - cx.eval(b)?))
            .on("MulExp_times", |cx, [a, _, b]| Ok(cx.eval(a)? * cx.eval(b)?))
            .on("MulExp_divide", |cx, [a, _, b]| Ok(cx.eval(a)? / cx.eval(b)?))
            .on("PowExp_power", |cx, [a, _, b]| Ok(cx.eval(a)?.powf(cx.eval(b)?)))
            .on("UnaryExp_negate", |cx, [_, a]| Ok(-cx.eval(a)?))
            .on_node("PriExp_paren", |cx| {
                let paren = turtle::PriExpParen::try_from(cx.node())?;
                cx.eval(paren.exp())
            })
            .on_node("name", |cx| Err(cx.error(format!("unknown name `{}`", cx.text()))))
            .on_node("number", |cx| Ok(cx.text().parse()?));
        let mut semantics = Semantics::new(&turtle::GRAMMAR);
        let value = semantics.add_operation("value", actions)?;
        let path = "M0 0".into();
        Ok(Turtle { semantics, value, place: (0.0, 0.0), degrees: 0.0, steps: 0, path })
    }

    fn obey(&mut self, command: Command<'_>) -> Result<()> {
        match command.case() {
            CommandCase::Forward(forward) => {
                let distance = self.value(forward.distance())?;
                let (sine, cosine) = self.degrees.to_radians().sin_cos();
                self.go_to(self.place.0 + distance * cosine, self.place.1 + distance * sine);
            }
            CommandCase::Turn(turn) => {
                let angle = turn.angle().map_or(Ok(90.0), |angle| self.value(angle))?;
                match turn.side() {
                    CommandTurnSide::Left(_) => self.degrees -= angle,
                    CommandTurnSide::Right(_) => self.degrees += angle,
                }
            }
            CommandCase::Visit(visit) => {
                for point in visit.points() {
                    self.go_to(self.value(point.x())?, self.value(point.y())?);
                }
            }
            CommandCase::Repeat(repeat) => {
                for _ in 0..self.value(repeat.count())? as usize {
                    self.steps += 1;
                    if self.steps > MOST_STEPS {
                        return Err(format!("{}: too many steps", repeat.position()).into());
                    }
                    repeat.body().try_for_each(|command| self.obey(command))?;
                }
            }
        }
        Ok(())
    }

    fn value<'t>(&self, expression: impl Into<Node<'t>>) -> Result<f64> {
        Ok(self.semantics.run(self.value, expression, &mut ())?)
    }

    fn go_to(&mut self, x: f64, y: f64) {
        // Adding zero turns a rounded -0 into 0.
        let round = |value: f64| (value * 100.0).round() / 100.0 + 0.0;
        self.path += &format!(" L{} {}", round(x), round(y));
        self.place = (x, y);
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::draw;

    #[test]
    fn draws() {
        let square = draw("repeat 2 ^ 2 { forward (2 + 3) * 2 turn left }").unwrap();
        assert_eq!(square, "M0 0 L10 0 L10 -10 L0 -10 L0 0");
        assert_eq!(draw("turn right by 360 / 6 forward 2").unwrap(), "M0 0 L1 1.73");
        assert_eq!(draw("visit (1, 2), (-3, 5 - 1) forward 1").unwrap(), "M0 0 L1 2 L-3 4 L-2 4");
    }

    #[test]
    fn places_its_errors() {
        let error = |text: &str| draw(text).unwrap_err().to_string();
        assert_eq!(error("forward far"), "input:1:9: unknown name `far`");
        assert_eq!(error(" repeat 10 ^ 9 { }"), "1:2: too many steps");
        assert!(error("turn around").starts_with("input:1:6: "));
        let deep = "repeat 1 {".repeat(10_000) + &"}".repeat(10_000);
        assert!(error(&deep).contains("nesting limit"));
    }
}
