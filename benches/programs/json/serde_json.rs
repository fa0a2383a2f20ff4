//! The value of grammars/json.y, built by serde_json. It borrows its strings and keeps members in
//! a `Vec`, so it is quicker to build than `serde_json::Value`.

#![allow(dead_code)]

mod runner;
use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use std::borrow::Cow;
include!("digest.rs");

enum Json<'a> {
    Null,
    Bool(bool),
    Number(f64),
    String(Cow<'a, str>),
    Array(Vec<Json<'a>>),
    Object(Vec<(Cow<'a, str>, Json<'a>)>),
}

fn main() {
    runner::time_texts(|text| digest(serde_json::from_str(text).unwrap()));
}

impl<'a> Deserialize<'a> for Json<'a> {
    fn deserialize<D: Deserializer<'a>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Builder)
    }
}

struct Builder;

macro_rules! scalars {
    ($($method:ident($($name:ident: $ty:ty)?) => $value:expr;)*) => {$(
        fn $method<E: Error>(self, $($name: $ty)?) -> Result<Json<'a>, E> {
            Ok($value)
        }
    )*};
}

impl<'a> Visitor<'a> for Builder {
    type Value = Json<'a>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("JSON")
    }

    scalars! {
        visit_unit() => Json::Null;
        visit_bool(truth: bool) => Json::Bool(truth);
        visit_u64(number: u64) => Json::Number(number as f64);
        visit_i64(number: i64) => Json::Number(number as f64);
        visit_f64(number: f64) => Json::Number(number);
        visit_borrowed_str(text: &'a str) => Json::String(Cow::Borrowed(text));
        visit_str(text: &str) => Json::String(Cow::Owned(text.into()));
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut input: A) -> Result<Json<'a>, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = input.next_element()? {
            items.push(item);
        }
        Ok(Json::Array(items))
    }

    fn visit_map<A: MapAccess<'a>>(self, mut input: A) -> Result<Json<'a>, A::Error> {
        let mut members = Vec::new();
        while let Some((Json::String(key), item)) = input.next_entry()? {
            members.push((key, item));
        }
        Ok(Json::Object(members))
    }
}
