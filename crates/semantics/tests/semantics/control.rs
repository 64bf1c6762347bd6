//! Throwing and catching values.

use std::rc::Rc;

use ohmic_semantics::{
    ActionError, ActionResult, Actions, Cx, EvalError, EvalErrorKind, Evaluator, Operation,
    Semantics,
};
use pretty_assertions::assert_eq;

use crate::grammar;

const JUMPS: &str = r#"
    S = "{" S* "}"           -- block
      | "loop" S             -- loop
      | "try" S "catch" S    -- catch
      | "try" S "finally" S  -- finally
      | "quiet" S            -- quiet
      | "break"              -- break
      | "fail"               -- fail
      | "throw" digit        -- throw
      | digit"#;

struct Break;
/// Holds a share of the state's witness, to show when it is dropped.
struct Exception(String, #[allow(dead_code)] Rc<()>);

#[derive(Default)]
struct State {
    log: String,
    witness: Rc<()>,
}

fn jumps() -> (Semantics, Operation<(), State>) {
    let actions = Actions::<(), State>::new()
        .on("S_block", |cx, [_, body, _]| cx.eval_all(body).map(drop))
        .on("S_loop", |cx, [_, body]| {
            loop {
                if let Err(error) = cx.eval(body) {
                    return error.catch().map(|Break| ());
                }
            }
        })
        .on("S_catch", |cx, [_, body, _, handler]| {
            let Err(error) = cx.eval(body) else { return Ok(()) };
            let Exception(text, _) = error.catch()?;
            cx.state().log += &format!("<{text}>");
            cx.eval(handler)
        })
        .on("S_finally", |cx, [_, body, _, always]| {
            let result = cx.eval(body);
            cx.eval(always).and(result)
        })
        .on("S_quiet", |cx, [_, body]| {
            drop(cx.eval(body));
            assert_eq!(Rc::strong_count(&cx.state().witness), 1);
            Ok(())
        })
        .on_node("S_break", |_| Err(ActionError::throw(Break)))
        .on_node("S_fail", |cx| Err(cx.error("failed")))
        .on("S_throw", |cx, [_, digit]| {
            let exception = Exception(digit.text().to_owned(), cx.state().witness.clone());
            Err(ActionError::throw(exception).with_hint(digit.text()))
        })
        .on_node("digit", |cx| {
            let text = cx.text();
            cx.state().log += text;
            Ok(())
        });
    let mut semantics = Semantics::new(&grammar(JUMPS));
    let exec = semantics.add_operation("exec", actions).unwrap();
    (semantics, exec)
}

fn run(
    (semantics, exec): &(Semantics, Operation<(), State>),
    text: &str,
) -> Result<String, EvalError> {
    let mut state = State::default();
    let result = semantics.run(*exec, &semantics.grammar().parse(text).unwrap(), &mut state);
    assert_eq!(Rc::strong_count(&state.witness), 1, "a thrown value outlived the run");
    result.map(|()| state.log)
}

#[test]
fn a_value_reaches_the_nearest_action_that_catches_its_type() {
    for (program, log) in [
        ("{ loop { 1 loop { 2 break 3 } 4 break 5 } 6 }", "1246"),
        ("try loop { 1 throw 2 } catch 3", "1<2>3"),
        ("loop try break catch 1", ""),
        ("try try throw 1 catch throw 2 catch 3", "<1><2>3"),
        // The first exception waits while a second of its type comes and goes.
        ("try try throw 1 finally try throw 2 catch 3 catch 4", "<2>3<1>4"),
        ("try try throw 1 finally throw 2 catch 3", "<2>3"),
        ("{ quiet throw 1 try throw 2 catch 3 }", "<2>3"),
    ] {
        assert_eq!(run(&jumps(), program).unwrap(), log, "{program}");
    }
}

#[test]
fn a_failure_is_not_caught() {
    let error = run(&jumps(), "loop try\n fail catch 1").unwrap_err();
    let position = error.position().unwrap();
    assert_eq!((error.message(), position.line(), position.column()), ("failed", 2, 2));
}

#[test]
fn what_nothing_catches_is_an_error_at_its_own_place() {
    let error = run(&jumps(), "{ try throw 1 catch 2 loop throw 3 }").unwrap_err();
    assert_eq!((error.kind(), error.code()), (EvalErrorKind::Uncaught, "uncaught"));
    assert!(error.message().contains("Exception` that was thrown here"), "{error}");
    assert_eq!(error.position().unwrap().column(), 28);
    assert_eq!(error.diagnostic().hints(), ["3"]);
}

#[test]
fn an_extension_throws_to_inherited_actions_and_catches_from_them() {
    let (base, exec) = jumps();
    let more = "More <: G { S += \"stop\" -- stop\n | \"once\" S -- once\n }";
    let actions = Actions::new()
        .on_node("S_stop", |_| Err(ActionError::throw(Break)))
        .on("S_once", |cx, [_, body]| cx.eval(body).or_else(|error| error.catch().map(|Break| ())));
    let more = base.extend(&base.grammar().extend(more).unwrap()).with_actions(exec, actions);
    let log = run(&(more.build().unwrap(), exec), "{ loop { 1 stop } once { 2 break 3 } 4 }");
    assert_eq!(log.unwrap(), "124");
}

#[test]
fn a_value_stays_on_its_thread() {
    let witness = Rc::new(());
    let error = ActionError::throw(witness.clone());
    let error = std::thread::spawn(|| error.catch::<Rc<()>>().unwrap_err()).join().unwrap();
    assert!(Rc::ptr_eq(&error.catch().unwrap(), &witness));
}

#[test]
fn a_value_may_hold_another_thrown_error() {
    let witness = Rc::new(());
    drop(ActionError::throw(ActionError::throw(witness.clone())));
    assert_eq!(Rc::strong_count(&witness), 1);
}

/// Checked by the compiler.
const _: fn() = || {
    fn send<T: Send>() {}
    fn share<T: Send + Sync>() {}
    send::<(Cx<'_, u8>, Evaluator)>();
    share::<(ActionResult<()>, EvalError, Semantics, Operation<Rc<()>, Rc<()>>)>();
};
