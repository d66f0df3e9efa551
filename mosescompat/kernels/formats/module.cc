#include <pybind11/stl.h>

#include <memory>

#include "common/bindings.hh"
#include "formats/compiled/builder.hh"
#include "formats/compiled/table.hh"

namespace mosescompat {
namespace {

// The bytes of Python objects, which stay in place as long as this lives.
class HeldBytes {
 public:
  std::string_view hold(const py::buffer& buffer) {
    const py::buffer_info& held = buffers_.emplace_back(buffer.request());
    return {static_cast<const char*>(held.ptr), static_cast<size_t>(held.size)};
  }

  // A table that keeps the bytes. Any thread may drop the last reference to it.
  std::shared_ptr<RuleTable> give_to(RuleTable* table) {
    return {table, [held = new HeldBytes(std::move(*this))](RuleTable* table) {
              delete table;
              py::gil_scoped_acquire gil;
              delete held;
            }};
  }

 private:
  std::vector<py::buffer_info> buffers_;
};

RuleTable::Node walk(const RuleTable& table, const std::vector<std::string>& path) {
  RuleTable::Node node = table.root();
  std::vector<RuleTable::Branch> branches;
  for (const std::string& token : path) {
    const SymbolId symbol = table.find_symbol(token);
    if (symbol == RuleTable::kNoSymbol || node == RuleTable::kNoNode) return RuleTable::kNoNode;
    table.nonterminal_branches(node, branches);
    const auto branch = std::find_if(branches.begin(), branches.end(),
                                     [&](const auto& branch) { return branch.symbol == symbol; });
    node = branch != branches.end() ? branch->node : table.step(node, symbol);
  }
  return node;
}

py::list look_up(const RuleTable& table, const std::vector<std::string>& path) {
  const auto texts = [&](Span<const SymbolId> symbols) {
    py::list all;
    for (const SymbolId symbol : symbols) all.append(to_str(table.symbol_text(symbol)));
    return all;
  };
  std::vector<TableRule> rules;
  Arena scratch;
  const RuleTable::Node node = walk(table, path);
  if (node != RuleTable::kNoNode) table.rules(node, rules, scratch);
  py::list found;
  for (const TableRule& rule : rules) {
    py::list scores, links;
    for (size_t i = 0; i < table.score_count(); ++i) scores.append(rule.scores[i]);
    for (const Link& link : rule.links) {
      links.append(link.block == Link::kInOrder
                       ? py::tuple(py::make_tuple(link.source, link.target))
                       : py::tuple(py::make_tuple(link.source, link.target, link.block)));
    }
    found.append(py::make_tuple(texts(rule.target), texts(rule.source_labels), scores, links,
                                to_str(rule.sparse), to_str(rule.properties)));
  }
  return found;
}

void bind_rule_table(py::module_& module) {
  py::class_<RuleTable, std::shared_ptr<RuleTable>>(module, "RuleTable")
      .def_property_readonly("score_count", &RuleTable::score_count)
      .def_property_readonly("is_hierarchical", &RuleTable::is_hierarchical)
      .def_property_readonly("has_gaps", &RuleTable::has_gaps)
      .def_property_readonly("rule_count", &RuleTable::rule_count)
      .def("look_up", &look_up);
}

void bind_compiled(py::module_& module) {
  using namespace compiled;
  py::class_<ParsedRules>(module, "ParsedRules")
      .def_readonly("skipped_lines", &ParsedRules::skipped_lines);

  py::class_<TableShape>(module, "TableShape")
      .def(py::init(
          [](int kind, std::string_view line) { return TableShape(TableKind(kind), line); }))
      .def_readonly("score_count", &TableShape::score_count)
      .def_readonly("is_hierarchical", &TableShape::is_hierarchical);

  module.def("parse_rules", &ChunkParser::parse, WithoutGil());

  py::class_<Builder>(module, "TableBuilder")
      .def(py::init([](const TableShape& shape, py::function write, size_t limit, size_t score) {
        const auto sink = [write](std::string_view bytes) {
          py::gil_scoped_acquire gil;
          write(py::memoryview::from_memory(bytes.data(), bytes.size()));
        };
        return new Builder(shape, sink, limit, score);
      }))
      .def("add", &Builder::add, WithoutGil())
      .def_property_readonly("pending_bytes", &Builder::pending_bytes)
      .def("take_pending",
           [](Builder& builder) {
             return py::bytes(without_gil([&] { return builder.take_pending(); }));
           })
      .def("finish", [](Builder& builder, const std::vector<py::buffer>& buffers) {
        HeldBytes held;
        std::vector<std::string_view> batches;
        for (const py::buffer& buffer : buffers) batches.push_back(held.hold(buffer));
        return without_gil([&] { return builder.finish(batches); });
      });

  module.def("compiled_table", [](py::buffer image, uint64_t body, bool trusted, std::string name) {
    HeldBytes held;
    return held.give_to(new Table(Image(held.hold(image), body, trusted, name)));
  });
}

}  // namespace
}  // namespace mosescompat

PYBIND11_MODULE(_formats, module) {
  mosescompat::translate_errors();
  mosescompat::bind_rule_table(module);
  mosescompat::bind_compiled(module);
}
