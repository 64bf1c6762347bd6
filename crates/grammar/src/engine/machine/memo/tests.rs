//! The table against a plain map. A match cannot tell a lost item from one that was never stored.

use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Applied, Table};

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn an_edit_keeps_just_what_did_not_look_at_it(
        rounds in vec((vec((0..2_u32, 0..40_u32, 1..10_u32), 0..20), 0..40_u32, 0..10_u32, 0..20_u32), 1..5),
    ) {
        let (mut memo, mut model) = (Table::<4>::default(), BTreeMap::new());
        for (items, start, old_len, new_len) in rounds {
            for (procedure, position, reach) in items {
                model.entry((procedure, position)).or_insert_with(|| {
                    memo.insert(procedure, position, Applied { reach, ..Applied::FAILURE }, 0);
                    reach
                });
            }
            memo.edit(start..start + old_len, new_len);
            let follow = |((procedure, position), reach): ((u32, u32), u32)| {
                if position >= start + old_len {
                    return Some(((procedure, position - old_len + new_len), reach));
                }
                (position + reach <= start).then_some(((procedure, position), reach))
            };
            model = model.into_iter().filter_map(follow).collect();
            for key in (0..2).flat_map(|procedure| (0..130).map(move |at| (procedure, at))) {
                let found = memo.get(key.0, key.1).map(|applied| applied.reach);
                prop_assert_eq!(found, model.get(&key).copied(), "at {:?}", key);
            }
        }
    }
}
