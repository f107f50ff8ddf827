#include <noes/app/program.h>

int main(int argc, char **argv)
{
  return noes::run_program(argc, argv);
}
