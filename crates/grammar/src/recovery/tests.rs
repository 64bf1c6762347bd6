//! The bounds on recovery, which the small thresholds of unit tests bring within reach.

use super::rounds::MOST_ERRORS;
use crate::{Grammar, Limits};

const SUMS: &str = r#"G {
  Sums = (Sum ";")*
  Sum = Term ("+" Term)*
  Term = "(" Sum ")"  -- group
       | digit
}"#;

#[test]
fn the_list_of_errors_is_capped() {
    let text = "1 + 2; (3 + 4; 5 + 6; 7 + 8;\n".repeat(MOST_ERRORS + 3);
    let recovered = Grammar::new(SUMS).unwrap().parser().recover(text).unwrap();
    assert_eq!(recovered.errors().len(), MOST_ERRORS);
    let hints = recovered.errors()[MOST_ERRORS - 1].diagnostic().hints();
    assert_eq!(hints.last().unwrap(), "the rest of the input was skipped");
}

#[test]
fn noise_takes_no_more_steps_than_its_length_allows() {
    let parser = Grammar::new(SUMS).unwrap().parser();
    let recover = |len: usize, steps: usize| {
        let noise = (0..len).map(|it| char::from(b"1 \n();+@"[it * it % 8191 % 8]));
        let limits = Limits::default().with_budget(steps as u64);
        parser.clone().with_limits(limits).recover(String::from_iter(noise))
    };
    for len in [1000, 1_000_000] {
        assert!((1..=MOST_ERRORS).contains(&recover(len, 4_000_000 + len).unwrap().errors().len()));
    }
    assert_eq!(recover(1000, 1000).unwrap_err().code(), "limit");
}
