//! `unput`, for which a lexer needs a window of its own.
//!
//! As in flex, the characters that are put back overwrite those that were just read. So the text
//! after them keeps its offsets, and they get the offsets just before it.

use super::cursor::Progress;
use super::position::ends_line;
use super::source::{BufRead, Owned, Places};
use super::stream::Stream;
use alloc::{vec, vec::Vec};
use core::borrow::Borrow;

#[derive(Default)]
pub struct Returned {
    /// The bytes that the current action has put back. The last one is read first.
    pub bytes: Vec<u8>,
    /// How many lines end in those bytes.
    pub lines: usize,
    /// Where the text that was put back starts, as a value of `Progress::progress`, and whether the
    /// match before it ended a line.
    pub edge: (Option<usize>, bool),
    /// The range of offsets that the latest calls of `input()` have consumed.
    taken: (usize, usize),
}

impl Returned {
    pub fn take(&mut self, from: usize, to: usize) {
        self.taken = (if self.taken.1 == from { self.taken.0 } else { from }, to);
    }
}

impl<T: Owned + ?Sized, R: BufRead, const UNPUTS: bool> Stream<T, R, UNPUTS> {
    pub fn unput(&mut self, unit: T::Unit) {
        let (c, buffer): (char, _) = (unit.into(), &mut [0; 4]);
        match T::IS_STR {
            true => self.unput_bytes(c.encode_utf8(buffer).as_bytes()),
            false => self.unput_bytes(&[c as u8]),
        }
    }

    pub fn unput_bytes(&mut self, bytes: &[u8]) {
        // If this puts back what `input()` has just consumed, the action was only peeking, so the
        // text is removed from the token again.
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
            for &byte in bytes.iter().rev() {
                self.returned.lines += usize::from(ends_line(byte, self.next_byte()));
                self.returned.bytes.push(byte);
            }
        }
    }

    fn next_byte(&self) -> Option<u8> {
        self.returned.bytes.last().or(self.bytes().get(self.end)).copied()
    }

    /// Whether all that the action has given back is the text that was read last.
    pub(super) fn returns_what_was_read(&self) -> bool {
        let read = self.bytes()[..self.end].iter().rev();
        read.take(self.returned.bytes.len()).eq(&self.returned.bytes)
    }

    /// The character that was given back last.
    pub(super) fn take_returned(&mut self) -> Option<char> {
        let first = self.returned.bytes.pop()?;
        let lines = usize::from(ends_line(first, self.next_byte()));
        self.returned.lines = self.returned.lines.saturating_sub(lines);
        let bytes = &mut self.returned.bytes;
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
        if !self.returns_what_was_read() {
            // Consume the text that is about to be overwritten, so that the reader's next user does
            // not see it.
            self.source.consume_all_but(self.bytes().len() - self.end);
        }
        let mut bytes = core::mem::take(&mut self.returned.bytes);
        bytes.reverse();
        if T::IS_STR {
            bytes = alloc::string::String::from_utf8_lossy(&bytes).into_owned().into_bytes();
        }
        let mut position = self.source.places.position(self.bytes(), self.end);
        if bytes.len() > self.end {
            let room = bytes.len().max(self.bytes().len());
            self.replace(0..0, &vec![b' '; room]);
            self.shift(room as isize);
        }
        let (end, length) = (self.end, bytes.len());
        position.line = position.line.saturating_sub(core::mem::take(&mut self.returned.lines));
        position.column = position.column.saturating_sub(length).max(1);
        position.offset = end - length;
        self.source.places = Places::new(position);
        // If a character is only partly overwritten, its other bytes become spaces.
        while !(*self.window).borrow().is_boundary(end - bytes.len()) {
            bytes.insert(0, b' ');
        }
        self.replace(end - bytes.len()..end, &bytes);
        (self.start, self.end) = (self.start.min(end - length), end - length);
        self.returned.edge = (Some(self.progress(self.end)), at_line_start);
        self.returned.taken = (0, 0);
        bytes.clear();
        self.returned.bytes = bytes;
    }
}
