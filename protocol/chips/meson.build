# A row for each family. `FAMILY_models` is its array of models, and `sim_FAMILY_models` the
# simulator's.
family_sources = {
  'is31fl3216': files('is31fl3216/driver.c', 'is31fl3216/models.c'),
  'is31fl319x': files(
    'is31fl319x/driver.c',
    'is31fl319x/models.c',
    'is31fl319x/program.c',
    'is31fl319x/times.c',
  ),
  'matrix': files('matrix/codes.c', 'matrix/driver.c', 'matrix/models.c', 'matrix/pages.c'),
  'is31fl3731': files('is31fl3731/driver.c', 'is31fl3731/models.c'),
  'is31fl32xx': files('is31fl32xx/driver.c', 'is31fl32xx/models.c'),
  'kernel': files('kernel/blink.c', 'kernel/class.c', 'kernel/models.c'),
}

wanted = get_option('chips')
choices = 'all, or some of ' + ', '.join(family_sources.keys())
assert(wanted.length() > 0, '-Dchips is empty; it takes ' + choices)
foreach family : wanted
  assert(family == 'all' or family in family_sources, f'no family @family@; -Dchips takes @choices@')
endforeach

# Every family is compiled. The tables name the chosen ones, and the linker takes no other.
all_sources = []
chip_families = []
i2c_families = []
left_out_families = []
foreach family, sources : family_sources
  all_sources += sources
  if 'all' in wanted or family in wanted
    chip_families += family
    i2c_families += family == 'kernel' ? [] : family
  else
    left_out_families += family
  endif
endforeach

families_config = configuration_data()
foreach macro, families : {'CHIP_FAMILIES': chip_families, 'I2C_FAMILIES': i2c_families}
  rows = []
  foreach family : families
    rows += f'ROW(@family@)'
  endforeach
  families_config.set(macro + '(ROW)', ' '.join(rows))
endforeach
families_config.set_quoted('LEFT_OUT_FAMILIES', ', '.join(left_out_families))
configure_file(output: 'families.h', configuration: families_config)

chips_needs = [value_dep]
chips_dep = declare_dependency(
  link_with: static_library(
    'chips',
    files(
      'budget.c',
      'burst.c',
      'chip.c',
      'codes.c',
      'eight-steps.c',
      'fixed-current.c',
      'frames.c',
      'models.c',
      'registers.c',
      'scene.c',
      'settings.c',
    ),
    all_sources,
    dependencies: chips_needs,
  ),
  dependencies: chips_needs,
)
