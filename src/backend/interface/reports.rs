//! `yyreport` and `%error-type`: how the errors of the actions reach the public functions.

use crate::backend::runtime::Feature;
use crate::backend::types::generics::Generics;
use crate::backend::writer::{Rust, rust};
use crate::backend::{File, Unit};
use crate::grammar::REPORTS;

/// What stands around a parse in a public function.
pub struct Glue<'a> {
    /// The type of the errors.
    pub error: &'a str,
    /// The statement that makes `yy_reports`.
    pub begin: Option<Rust>,
    /// The calls that turn a `yy::Outcome` into the function's result.
    pub strict: Rust,
    pub recovering: Rust,
}

/// The place of the list in the tuple `yy_params`, if there is one.
pub fn index(unit: &Unit) -> Option<usize> {
    unit.spec.params.iter().position(|param| param.name == REPORTS)
}

pub fn glue<'a>(unit: &'a Unit) -> Glue<'a> {
    let (ty, convert) = (unit.spec.interface.reports_type(), converter(unit));
    let result = |form: &str| match &convert {
        Some(convert) => rust!(".«form»_as(yy_reports, «convert»)", form, convert),
        None => rust!(".«form»()", form),
    };
    Glue {
        error: unit.types.error.as_deref().unwrap_or("ParseError"),
        begin: index(unit).map(|_| rust!("let yy_reports = &mut <«ty»>::default();", ty)),
        strict: result("strict"),
        recovering: result("recovering"),
    }
}

/// The `body` of an engine's function, whose outcome then holds the reports too.
pub fn around(unit: &Unit, body: &Rust) -> Rust {
    let template = match index(unit) {
        Some(_) => {
            "
            yy::Reports::around(yy_params, YyItem::PLACE, |yy_params| yy_params.«index», #[inline(always)] |yy_params| {
                «body»
            })"
        }
        None => "«body»",
    };
    rust!(template, index = index(unit), body)
}

/// The body of `push`, around the `call` that gives the driver `item`.
pub fn push(unit: &Unit, item: &str, call: &Rust) -> Rust {
    if index(unit).is_none() {
        return call.clone();
    }
    let trade = converter(unit).map(|convert| {
        rust!(".map_err(|yy_error| yy_reports.trade(yy_error, «convert»))", convert)
    });
    rust!(
        "
        let yy_reports = &mut self.reports;
        yy_reports.before_push::<«token», _>(&«item»);
        let yy_pushed = «call»;
        yy_reports.after_push(yy_pushed)«trade»",
        token = unit.tokens.ty,
        item,
        call,
        trade,
    )
}

/// The `outcome` of a push parser, with the reports.
pub fn joined(unit: &Unit, outcome: Rust) -> Rust {
    match index(unit) {
        Some(index) => rust!("yy_params.«index».join(«outcome»)", index, outcome),
        None => outcome,
    }
}

/// The statement before a token is read from the stream in `yy_scanner`.
pub fn before_read(unit: &Unit) -> Option<Rust> {
    let template = "
        if yy_request.skim.is_none() {
            yy_params.«index».before_read(&mut |yy_offset| yy_scanner.yy.locate(yy_offset));
        }";
    index(unit).map(|index| rust!(template, index))
}

/// The statement after it, which sees the token as `yy_item`.
pub fn after_read(unit: &Unit) -> Option<Rust> {
    let template = "yy_params.«index».after_read(yy_scanner.yy.switches, yy_item.1.end);";
    index(unit).map(|index| rust!(template, index))
}

fn converter(unit: &Unit) -> Option<String> {
    unit.types.error.as_ref().map(|_| format!("yy_convert{}", unit.generics.values.turbofish()))
}

/// Asks for the runtime, and adds `yy_convert`: the one place that needs `From<ParseError>`.
pub fn items(unit: &Unit, file: &mut File) {
    file.features.add_if(index(unit).is_some(), Feature::Reports);
    let (Some(name), Some(written)) = (&unit.types.error, &unit.spec.interface.error_type) else {
        return;
    };
    file.features.add(Feature::Faults);
    let declared = Generics::declared(unit.spec).arguments();
    file.machinery.paragraph(rust!(
        "
        fn yy_convert«generics»(yy_error: ParseError) -> «name» {
            <«ty» as ::core::convert::From<ParseError>>::from(yy_error)
        }",
        generics = Generics::named_in(unit.spec, &[&declared, name]),
        name,
        ty = Rust::stand_in(name, written.span),
    ));
}
