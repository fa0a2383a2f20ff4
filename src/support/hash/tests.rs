use super::IndexMap;
use crate::support::random::Random;
use std::hash::{Hash, Hasher};

/// A key that shares its hash with three others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Key(usize);

impl Hash for Key {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_usize(self.0 / 4);
    }
}

#[test]
fn a_map_acts_as_a_list_of_pairs() {
    let mut random = Random::new(1);
    for key_count in [1, 5, 40, 600] {
        let (mut map, mut pairs) = (IndexMap::default(), Vec::<(Key, usize)>::new());
        for value in 0..20 * key_count {
            let key = Key(random.below(key_count));
            let index = pairs.iter().position(|pair| pair.0 == key);
            let old = index.map(|index| pairs[index].1);
            assert_eq!((map.get_index_of(&key), map.get(&key).copied()), (index, old));
            if random.below(3) == 0 {
                assert_eq!(map.swap_remove(&key), index.map(|index| pairs.swap_remove(index).1));
                continue;
            } else if random.below(2) == 0 {
                assert_eq!(map.insert(key, value), old);
                index.inspect(|&index| pairs[index].1 = value);
            } else {
                assert_eq!(*map.entry(key).or_insert(value), old.unwrap_or(value));
            }
            pairs.extend(index.is_none().then_some((key, value)));
        }
        assert_eq!(Vec::from_iter(map.clone()), pairs);
        pairs.sort();
        assert_eq!(map.into_sorted(), pairs);
    }
}
