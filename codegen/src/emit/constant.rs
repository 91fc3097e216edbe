//! What a schema states, as a constant expression in which `rt` is the runtime's `support`.

use plugspec_runtime::support::{self as rt, Fallback, Keyword, Operand, Step};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use crate::keywords::{each_choice, each_claim, each_record};

pub(super) trait ToConstant {
    fn to_constant(&self) -> TokenStream;
}

macro_rules! print_claims {
    ($($name:literal $record:ident,)*) => {
        impl ToConstant for Keyword<'_> {
            fn to_constant(&self) -> TokenStream {
                match self {
                    $(Self::$record(record) => call(quote!(rt::Keyword::$record), record),)*
                }
            }
        }
    };
}

macro_rules! print_records {
    ($($name:ident$(<$life:lifetime>)? { $($field:ident $(= $key:literal)?),* })*) => {$(
        impl$(<$life>)? ToConstant for rt::$name$(<$life>)? {
            fn to_constant(&self) -> TokenStream {
                $(let $field = self.$field.to_constant();)*
                quote!(rt::$name { $($field: #$field,)* })
            }
        }
    )*};
}

macro_rules! print_choices {
    ($($name:ident $variants:tt)*) => {$(
        impl ToConstant for rt::$name {
            fn to_constant(&self) -> TokenStream {
                let variant = format_ident!("{}", format!("{self:?}"));
                quote!(rt::$name::#variant)
            }
        }
    )*};
}

macro_rules! print_integers {
    ($($integer:ty),*) => {$(
        impl ToConstant for $integer {
            fn to_constant(&self) -> TokenStream {
                Literal::i128_unsuffixed(*self as i128).into_token_stream()
            }
        }
    )*};
}

each_claim!(print_claims);
each_record!(print_records);
each_choice!(print_choices);
print_integers!(i32, u64, usize);

fn call(function: TokenStream, argument: &impl ToConstant) -> TokenStream {
    let argument = argument.to_constant();
    quote!(#function(#argument))
}

impl ToConstant for bool {
    fn to_constant(&self) -> TokenStream {
        quote!(#self)
    }
}

impl ToConstant for &str {
    fn to_constant(&self) -> TokenStream {
        quote!(#self)
    }
}

impl<T: ToConstant> ToConstant for Option<T> {
    fn to_constant(&self) -> TokenStream {
        self.as_ref().map_or_else(|| quote!(None), |value| call(quote!(Some), value))
    }
}

impl<T: ToConstant> ToConstant for &[T] {
    fn to_constant(&self) -> TokenStream {
        let items = self.iter().map(T::to_constant);
        quote!(&[#(#items,)*])
    }
}

impl<K: ToConstant, V: ToConstant> ToConstant for (K, V) {
    fn to_constant(&self) -> TokenStream {
        let (key, value) = (self.0.to_constant(), self.1.to_constant());
        quote!((#key, #value))
    }
}

impl ToConstant for Step<'_> {
    fn to_constant(&self) -> TokenStream {
        match self {
            Self::Root => quote!(Step::Root),
            Self::Key(key) => quote!(Step::Key(#key)),
            Self::Each => quote!(Step::Each),
            Self::EachKey => quote!(Step::EachKey),
            Self::Folder(ups) => call(quote!(Step::Folder), ups),
            Self::Where { key, text, equal } => {
                quote!(Step::Where { key: #key, text: #text, equal: #equal })
            }
        }
    }
}

impl ToConstant for Fallback<'_> {
    fn to_constant(&self) -> TokenStream {
        match self {
            Self::Key(key) => quote!(rt::Fallback::Key(#key)),
            Self::Index => quote!(rt::Fallback::Index),
        }
    }
}

impl ToConstant for Operand<'_> {
    fn to_constant(&self) -> TokenStream {
        match self {
            Self::Release => quote!(rt::Operand::Release),
            Self::Field(selector) => call(quote!(rt::Operand::Field), selector),
            Self::LastIndex(selector) => call(quote!(rt::Operand::LastIndex), selector),
            Self::Constant(text) => quote!(rt::Operand::Constant(#text)),
        }
    }
}

impl ToConstant for rt::JsonText<'_> {
    fn to_constant(&self) -> TokenStream {
        call(quote!(rt::JsonText), &self.0)
    }
}
