//! `unput`, for which a lexer needs a window of its own.
//!
//! As in flex, the characters take the place of those just read, so the offsets of the text after
//! them stay right, and their own lie just before it.

use super::cursor::Progress;
use super::source::Owned;
use super::stream::Stream;
use alloc::{rc::Rc, vec, vec::Vec};
use core::borrow::Borrow;

impl<T: Owned + ?Sized> Stream<'_, T> {
    pub fn unput(&mut self, unit: T::Unit) {
        let (c, buffer): (char, _) = (unit.into(), &mut [0; 4]);
        match T::IS_STR {
            true => self.unput_bytes(c.encode_utf8(buffer).as_bytes()),
            false => self.unput_bytes(&[c as u8]),
        }
    }

    pub fn unput_bytes(&mut self, bytes: &[u8]) {
        // What `input()` has only looked at is no part of the token.
        let (from, to) = self.returned.taken;
        if self.returned.bytes.is_empty()
            && to == self.offset(self.end)
            && from + bytes.len() <= to
            && self.text().as_ref().ends_with(bytes)
            && (*self.window).borrow().is_boundary(self.end - bytes.len())
        {
            self.end -= bytes.len();
            self.returned.taken.1 -= bytes.len();
        } else {
            self.returned.bytes.extend(bytes.iter().rev());
        }
    }

    /// The character that was given back last.
    pub(super) fn take_returned(&mut self) -> Option<char> {
        let bytes = &mut self.returned.bytes;
        let first = bytes.pop()?;
        if !T::IS_STR || first.is_ascii() {
            return Some(first as char);
        }
        let rest = bytes.len().saturating_sub(first.leading_ones().min(4) as usize - 1);
        let encoded = Vec::from_iter([first].into_iter().chain(bytes.drain(rest..).rev()));
        alloc::string::String::from_utf8_lossy(&encoded).chars().next()
    }

    #[cold]
    pub(super) fn put_back(&mut self) {
        let at_line_start = self.at_line_start();
        let mut bytes = core::mem::take(&mut self.returned.bytes);
        bytes.reverse();
        if T::IS_STR {
            bytes = alloc::string::String::from_utf8_lossy(&bytes).into_owned().into_bytes();
        }
        self.source.position.move_to((*self.window).borrow().as_ref(), self.end);
        if bytes.len() > self.end {
            let room = bytes.len().max(self.bytes().len());
            T::replace(Rc::make_mut(&mut self.window), 0..0, &vec![b' '; room]);
            self.shift(room as isize);
        }
        let (end, length) = (self.end, bytes.len());
        let position = &mut self.source.position;
        position.line =
            position.line.saturating_sub(bytes.iter().filter(|&&byte| byte == b'\n').count());
        position.column = position.column.saturating_sub(length).max(1);
        (position.at, position.plain_end) = (end - length, end - length);
        // Blanks stand for what is left of a character that is overwritten in part.
        while !(*self.window).borrow().is_boundary(end - bytes.len()) {
            bytes.insert(0, b' ');
        }
        T::replace(Rc::make_mut(&mut self.window), end - bytes.len()..end, &bytes);
        (self.start, self.end) = (self.start.min(end - length), end - length);
        self.returned.edge = (Some(self.progress(self.end)), at_line_start);
        self.returned.taken = (0, 0);
        bytes.clear();
        self.returned.bytes = bytes;
    }
}
