//! How `%parse-param`s reach the actions.
//!
//! A reference or a scalar arrives as declared. Any other value belongs to the parse as a whole,
//! so an action borrows it as `&mut T`.

use crate::backend::types::is_scalar;
use crate::backend::writer::{Rust, rust};
use crate::grammar::Param;
use crate::support::collect::CollectVec;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Passing {
    Copied,
    Reborrowed,
    Lent,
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

fn name(param: &Param) -> Rust {
    Rust::stand_in(&param.name, param.name_span)
}

/// A parameter's type may leave out lifetimes, so no alias can stand for it.
fn ty(param: &Param) -> Rust {
    Rust::stand_in(&param.ty, param.ty_span)
}

/// `, name: Type` for each, as a public function takes them.
pub fn as_declared(params: &[Param]) -> Rust {
    let mut code = Rust::new();
    for param in params.iter().filter(|param| param.supplied.is_none()) {
        code.add(rust!(", «name»: «ty»", name = name(param), ty = ty(param)));
    }
    code
}

/// The tuple of all parameters, in a function that takes them [`as_declared`].
pub fn gathered(params: &[Param]) -> Rust {
    let value = |param: &Param| rust!("«it»", it = param.supplied.as_ref().unwrap_or(&param.name));
    Rust::tuple(&params.iter().map(value).collect_vec())
}

/// The parameter of a function that runs user code: `name: Type`.
pub fn declaration(param: &Param) -> Rust {
    let ty = match passing(&param.ty) {
        Passing::Copied => ty(param),
        Passing::Lent => rust!("&mut «ty»", ty = ty(param)),
        // It is lent for one call, so it cannot keep the lifetime that it has for the whole parse.
        Passing::Reborrowed => {
            let target = param.ty.trim()[1..].trim_start();
            let after_lifetime =
                target.strip_prefix('\'').and_then(|it| it.split_once(char::is_whitespace));
            let target = after_lifetime.map_or(target, |(_, rest)| rest.trim_start());
            Rust::stand_in(&format!("&{target}"), param.ty_span)
        }
    };
    rust!("«name»: «ty»", name = name(param), ty)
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
pub fn tuple_type(params: &[Param]) -> Rust {
    Rust::tuple(&params.iter().map(ty).collect_vec())
}

/// The argument for [`declaration`], from that tuple in `yy_params`.
pub fn argument_from_tuple(params: &[Param], index: usize) -> String {
    argument(&params[index], &format!("yy_params.{index}"))
}
