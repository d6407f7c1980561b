//! Generates a type for each field of a multicomponent, and the table of each binding.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Generics, Ident};

use super::{Binding, Form, Model};
use crate::check::{Check, pick};
use crate::interface::Names;
use crate::item::Child;
use crate::runtime::{allow_user_code, block, bounded, here, hot, id, mentions, number};
use crate::text::spell;

pub fn model(model: &Model, names: &Names) -> TokenStream {
    let generics = bounded(names.generics, model.interface.message_bounds(names.generics));
    let expander = Expander { model, names, generics };
    let checks = model
        .members
        .iter()
        .flat_map(|member| expander.checks(member))
        .map(|check| check.definition());
    let (ports, whole) = (model.interface.expand(names), expander.whole());
    let fields: Vec<_> = model
        .members
        .iter()
        .enumerate()
        .map(|(index, member)| (&member.name, expander.part(index)))
        .collect();
    let (domains, parts) = (
        model.domains.expand(names),
        crate::whole::expand(names, Some(&model.item), &expander.generics, &fields),
    );
    let members = (0..model.members.len()).map(|member| expander.member(member));
    let bindings = model
        .bindings
        .iter()
        .enumerate()
        .map(|(number, binding)| expander.binding(number, binding));
    let params = super::params::definitions(model, names, &expander.generics);
    let roles = model.bindings.iter().map(|binding| &binding.statement.role);
    block(
        model.interface.runtime.as_ref(),
        model.interface.port_names().chain(roles).chain(&model.params),
        quote!(#(#checks)* #ports #domains #parts #whole #params #(#members)* #(#bindings)*),
    )
}

struct Expander<'a> {
    model: &'a Model,
    names: &'a Names<'a>,
    generics: Generics,
}

impl Expander<'_> {
    fn field(&self, member: usize) -> Ident {
        format_ident!("__Member{member}", span = here(self.model.members[member].name.span()))
    }

    fn field_type(&self, member: usize) -> TokenStream {
        self.names.apply(&self.field(member))
    }

    /// That the field holds components, that they have behaviour, and that they keep the model's
    /// time. Each check is silent if the one before it fails.
    fn checks(&self, Child { name, ty, .. }: &Child) -> [Check; 3] {
        let check = |function, ty: TokenStream| Check::new(function, name, ty, self.names.generics);
        let element = |after: &Check| {
            let part = after.guard(ty);
            quote_spanned!(ty.span()=> <#part as __rt::Part>::Element)
        };
        let holds = check("member", ty.to_token_stream());
        let behaves = check("member_behaviour", element(&holds));
        let (component, time) = (element(&behaves), self.model.interface.time());
        let times = quote_spanned!(ty.span()=> (<#component as __devs::Interface>::Time, #time));
        [holds, behaves, check("member_time", times)]
    }

    fn part(&self, member: usize) -> TokenStream {
        let member = &self.model.members[member];
        self.checks(member).iter().fold(member.ty.to_token_stream(), |ty, check| check.guard(ty))
    }

    fn component(&self, member: usize) -> TokenStream {
        let part = self.part(member);
        quote_spanned!(self.model.members[member].ty.span()=> <#part as __rt::Part>::Element)
    }

    /// The constant that checks a binding against its role, unless generic types take part.
    fn role_check(&self, number: usize) -> Option<Ident> {
        let Binding { holder, target, .. } = self.model.bindings[number];
        let types = [self.part(holder), self.part(target)].into_iter().collect();
        (!mentions(types, self.names.generics)).then(|| format_ident!("__ROLE{number}"))
    }

    /// A field's type, or, after a faulty binding, a type whose roles are not reported as unbound.
    fn checked_field(&self, member: usize) -> TokenStream {
        let own = (0..self.model.bindings.len())
            .filter(|&number| self.model.bindings[number].holder == member);
        let span = here(self.model.members[member].name.span());
        let checks = own.filter_map(|number| self.role_check(number));
        checks.fold(
            self.field_type(member),
            |field, check| quote_spanned!(span=> <#field as __rt::Checked<#check>>::Same),
        )
    }

    fn whole(&self) -> TokenStream {
        let (names, generics, members) = (self.names, &self.generics, &self.model.members);
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let (model, input, output) =
            (names.apply(names.model), names.apply(&names.input), names.apply(&names.output));
        let (time, marker, hot) = (self.model.interface.time(), names.marker(), hot());
        let marker_value = names.marker_value();
        let lent = super::params::lend(self.model);
        let fields: Vec<&Ident> = members.iter().map(|member| &member.name).collect();
        let components = (0..members.len()).map(|member| self.component(member));
        let visits = (0..members.len()).map(|member| {
            let (field, component) = (self.checked_field(member), self.component(member));
            quote_spanned!(here(members[member].name.span())=> __rt::ports_in::<#component, Self>(); __visitor.member::<#field>();)
        });
        quote! {
            pub struct __Buffers #generics #bounds {
                #(#fields: __rt::FieldBuffers<#components>,)*
                #marker
            }

            impl #parameters ::core::default::Default for __Buffers #arguments #bounds {
                fn default() -> Self {
                    Self { #(#fields: ::core::default::Default::default(),)* #marker_value }
                }
            }

            impl #parameters __devs::Model for #model #bounds {
                type Node = __rt::CompoundNode<#input, __rt::MultiEngine<__Buffers #arguments, #time>>;
                type Scratch = #output;
                type Kind = __rt::CompoundKind;
            }

            impl #parameters __rt::Multi for #model #bounds {
                type Buffers = __Buffers #arguments;

                #hot
                fn params(&self) -> __rt::ParamsOf<'_, Self> { let __model = self; #lent }

                #hot
                fn members<__V: __rt::MemberVisitor<Self>>(__visitor: &mut __V) { #(#visits)* }
            }
        }
    }

    fn member(&self, index: usize) -> TokenStream {
        let (generics, hot, name) = (&self.generics, hot(), &self.model.members[index].name);
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let (field, model) = (self.field(index), self.names.apply(self.names.model));
        let (definition, position) = (self.names.unit_struct(&field, generics), number(index));
        let (part, component, label) = (self.part(index), self.component(index), name.to_string());
        let written =
            self.model.bindings.iter().filter(|binding| binding.target == index).map(|binding| {
                let (holder, role) = (self.component(binding.holder), id(&binding.statement.role));
                quote!(__rt::writes::<#holder>(#role))
            });
        let lent = super::params::lend(self.model);
        let threads = crate::runtime::with_rayon(|| {
            quote! {
                #[inline] fn threads() -> ::core::option::Option<__rt::ThreadedSteps<Self::Parent, __Buffers #arguments>> { __rt::Threads::<Self>::NEW.components() }
            }
        });
        quote! {
            #definition

            impl #parameters __rt::Member for #field #arguments #bounds {
                type Parent = #model;
                type Component = #component;
                type Part = #part;
                const NAME: &'static ::core::primitive::str = #label;
                const INDEX: ::core::primitive::usize = #position;
                const WRITTEN: ::core::primitive::bool = false #(|| #written)*;

                #hot fn part<'__a>(__model: &'__a #model) -> &'__a #part { &__model.#name }
                #hot fn split<'__a>(__model: &'__a mut #model) -> (&'__a mut #part, __rt::ParamsOf<'__a, #model>) { (&mut __model.#name, #lent) }
                #hot fn buffers<'__a>(__buffers: &'__a mut __Buffers #arguments) -> &'__a mut __rt::FieldBuffers<#component> { &mut __buffers.#name }
                #threads
            }
        }
    }

    fn binding(&self, number: usize, binding: &Binding) -> TokenStream {
        let Binding { statement, holder, target, form } = binding;
        let (parameters, _, bounds) = self.generics.split_for_impl();
        let (role, id, model) =
            (&statement.role, id(&statement.role), self.names.apply(self.names.model));
        let (holder_field, target_field) = (self.field_type(*holder), self.field_type(*target));
        let (holder_type, target_type) = (self.component(*holder), self.component(*target));
        let is_one = matches!(form, Form::Single | Form::Listed(_)) && statement.clauses.is_empty();
        let given = if is_one { quote!(__rt::Plain) } else { quote!(__rt::Indexed) };
        let check = quote_spanned!(here(role.span())=> <#holder_type as __rt::RoleNames>::NAMES.#role.bound_to::<<#target_type as __rt::Checked<true>>::Same, #given>());
        let (constant, check) = match self.role_check(number) {
            Some(name) => (quote!(const #name: ::core::primitive::bool = #check;), quote!()),
            None => (quote!(), quote!(#check;)),
        };
        let index = statement.index.as_ref().map_or(String::new(), |index| format!("[{index}]"));
        let value = spell(statement.value.to_token_stream());
        let grid = statement.grid.as_ref().map_or(String::new(), |grid| format!(" in {grid}"));
        let text = format!("{}{index}.{role} = {value}{grid}", statement.holder);
        let (table, allow) = (self.table(binding), allow_user_code());
        quote! {
            #constant

            impl #parameters __rt::Binds<#id> for #holder_field #bounds {
                type Target = #target_field;
                const NUMBER: ::core::primitive::usize = #number;
                const TEXT: &'static ::core::primitive::str = #text;

                #allow
                fn bind(__model: &#model, __binder: __rt::Binder<'_>) -> __rt::Tables {
                    #check
                    #table
                }
            }
        }
    }

    fn table(&self, Binding { statement, target, form, .. }: &Binding) -> TokenStream {
        let (span, holders) = (here(statement.value.span()), &statement.holder);
        let mut targets = self.model.members[*target].name.clone();
        targets.set_span(targets.span().located_at(span));
        let pick = pick(&self.part(*target), !matches!(form, Form::Single), span);
        match form {
            Form::Single | Form::All => quote!(#pick __binder.all()),
            Form::Around => {
                let neighbourhood = self.names.user(&statement.value);
                let grid = |field: &Ident| quote_spanned!(here(field.span())=> __rt::grid(&__model.#field));
                let targets = statement.grid.as_ref().map_or_else(|| quote!(__holders), grid);
                let holders = grid(holders);
                quote_spanned!(span=> let __holders = #holders; __binder.around(__holders, #targets, &(#neighbourhood)))
            }
            Form::Listed(index) => {
                let index = self.names.element_index(&targets, index);
                let list =
                    statement.clauses.iter().rev().fold(quote!(__add(#index);), |code, clause| {
                        self.names.clause(clause, &code)
                    });
                let holder =
                    statement.index.as_ref().map_or_else(|| quote!(_), ToTokens::to_token_stream);
                quote!(#pick __binder.each(|#holder, __add| { #list }))
            }
        }
    }
}
