//! One stretch covers all the changes between two texts, so that versions can be skipped.

use super::span::Span;

/// The one stretch in which two versions of a text differ. Its two spans start at the same offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Difference {
    pub old: Span,
    pub new: Span,
}

/// Comparing this many bytes at once lets the compiler use wide instructions.
const STRIDE: usize = 256;

impl Difference {
    pub fn between(old_text: &str, new_text: &str) -> Self {
        let (old, new) = (old_text.as_bytes(), new_text.as_bytes());
        let strides = STRIDE * equal_length(old.chunks_exact(STRIDE).zip(new.chunks_exact(STRIDE)));
        let mut start = strides + equal_length(old[strides..].iter().zip(&new[strides..]));
        while !new_text.is_char_boundary(start) {
            start -= 1;
        }
        let (old_rest, new_rest) = (&old[start..], &new[start..]);
        let strides = STRIDE
            * equal_length(old_rest.rchunks_exact(STRIDE).zip(new_rest.rchunks_exact(STRIDE)));
        let (old_rest, new_rest) =
            (&old_rest[..old_rest.len() - strides], &new_rest[..new_rest.len() - strides]);
        let mut shared = strides + equal_length(old_rest.iter().rev().zip(new_rest.iter().rev()));
        while !new_text.is_char_boundary(new.len() - shared) {
            shared -= 1;
        }
        Self {
            old: Span::new(start, old.len() - shared),
            new: Span::new(start, new.len() - shared),
        }
    }

    /// Tells by how many bytes the text after the change has moved.
    pub fn shift(self) -> isize {
        self.new.end() as isize - self.old.end() as isize
    }

    /// Finds a span of the old text in the new one, unless the change falls within it.
    pub fn follow(self, span: Span) -> Option<Span> {
        if span.end() <= self.old.start() {
            return Some(span);
        }
        (span.start() >= self.old.end()).then(|| span.moved(self.shift()))
    }
}

fn equal_length<T: PartialEq>(pairs: impl Iterator<Item = (T, T)>) -> usize {
    pairs.take_while(|(old, new)| old == new).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_lies_outside_the_change_is_found_again() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut text = |most| -> String {
            (0..rng.usize(..most)).map(|_| rng.choice(['a', 'é', 'è', '😀']).unwrap()).collect()
        };
        for _ in 0..200 {
            let (before, after) = (text(300), text(300));
            let [old, new] = [text(3), text(3)].map(|it| format!("{before}{it}{after}"));
            let difference = Difference::between(&old, &new);
            let rest = Span::new(difference.old.end(), old.len());
            assert!(difference.old.start() >= before.len() && difference.old.len() <= 8);
            assert_eq!(old[..difference.old.start()], new[..difference.new.start()]);
            assert_eq!(difference.follow(rest).unwrap().of(&new), rest.of(&old));
        }
    }
}
