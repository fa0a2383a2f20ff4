//! How `%parse-param`s reach the actions.
//!
//! A reference or a scalar arrives as declared. Any other value belongs to the parse as a whole,
//! so an action borrows it as `&mut T`.

use crate::grammar::Param;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Passing {
    Copied,
    Reborrowed,
    Lent,
}

pub fn is_scalar(ty: &str) -> bool {
    #[rustfmt::skip]
    const SCALARS: [&str; 16] = [
        "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16",
        "u32", "u64", "u128", "usize",
    ];
    SCALARS.contains(&ty)
}

fn passing(ty: &str) -> Passing {
    let ty = ty.trim();
    let Some(target) = ty.strip_prefix('&') else {
        return if is_scalar(ty) { Passing::Copied } else { Passing::Lent };
    };
    let mut words = target.split(|c: char| c.is_whitespace() || "[(".contains(c));
    match words.find(|word| !word.is_empty() && !word.starts_with('\'')) {
        Some("mut") => Passing::Reborrowed,
        _ => Passing::Copied,
    }
}

/// The parameter of a function that runs user code: `name: Type`.
pub fn declaration(param: &Param) -> String {
    let lent = if passing(&param.ty) == Passing::Lent { "&mut " } else { "" };
    format!("{}: {lent}{}", param.name, param.ty)
}

/// The argument for [`declaration`], from a `place` of the declared type.
pub fn argument(param: &Param, place: &str) -> String {
    match passing(&param.ty) {
        Passing::Copied => place.into(),
        Passing::Reborrowed => format!("&mut *{place}"),
        Passing::Lent => format!("&mut {place}"),
    }
}

/// The type of the tuple in which the driver carries all parameters.
pub fn tuple_type(params: &[Param]) -> String {
    format!(
        "({})",
        params.iter().map(|param| format!("{},", param.ty)).collect::<Vec<_>>().join(" ")
    )
}

/// The argument for [`declaration`], from that tuple in `yy_params`.
pub fn argument_from_tuple(params: &[Param], index: usize) -> String {
    argument(&params[index], &format!("yy_params.{index}"))
}
